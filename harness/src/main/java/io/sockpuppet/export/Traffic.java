package io.sockpuppet.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.export.Capture;
import io.sockpuppet.internal.export.Page;
import io.sockpuppet.internal.finding.Evidence;
import io.sockpuppet.internal.finding.Judge;
import io.sockpuppet.recording.Recorded;
import io.sockpuppet.recording.Recording;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A recording, as a page for a browser or a capture for Wireshark.
 *
 * <pre>{@code
 * Traffic traffic = Traffic.of(proxy);
 * traffic.writeHtml(Path.of("target/traffic.html"));
 * traffic.writePcapng(Path.of("target/traffic.pcapng"));
 * }</pre>
 */
public final class Traffic {
  private final Evidence evidence;

  private Traffic(Evidence evidence) {
    this.evidence = evidence;
  }

  /** The traffic in this recording. Its page has the findings that need no origin. */
  public static Traffic of(Recording recording) {
    return new Traffic(Evidence.of(requireNonNull(recording, "recording")));
  }

  /** A proxy's traffic so far. If it runs in this JVM, its page has all of its findings. */
  public static Traffic of(Recorded proxy) {
    return new Traffic(Evidence.of(proxy, requireNonNull(proxy, "proxy").recording()));
  }

  /**
   * One page that needs no other file and has no script: the findings, a sequence diagram of each
   * connection, and the datagrams. Passwords are masked, and of payload it shows only sizes.
   */
  public String html() {
    return Page.still(new Page.Part(evidence.recording(), Judge.findingsNow(evidence)));
  }

  /**
   * A pcapng capture of the traffic between the clients and the proxy. <b>It holds credentials and
   * payload as they were sent.</b> The IP, TCP and UDP headers are reconstructed, and the proxy's
   * TCP port is replaced by the one at which Wireshark expects the protocol.
   */
  public Bytes pcapng() {
    return Bytes.of(Capture.of(evidence.recording()));
  }

  /**
   * Writes {@link #html()} to the file, replacing it, and makes its directory if need be.
   *
   * @return the file
   * @throws UncheckedIOException if it cannot be written
   */
  public Path writeHtml(Path file) {
    return write(file, html().getBytes(UTF_8));
  }

  /**
   * Writes {@link #pcapng()} to the file, replacing it, and makes its directory if need be. <b>The
   * file holds credentials as they were sent.</b>
   *
   * @return the file
   * @throws UncheckedIOException if it cannot be written
   */
  public Path writePcapng(Path file) {
    return write(file, Capture.of(evidence.recording()));
  }

  private static Path write(Path file, byte[] content) {
    try {
      Path directory = file.toAbsolutePath().getParent();
      if (directory != null && !Files.isDirectory(directory)) {
        Files.createDirectories(directory);
      }
      return Files.write(file, content);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write " + file + ": " + e, e);
    }
  }
}
