package io.sockpuppet.internal.export;

import io.sockpuppet.Bytes;
import io.sockpuppet.Direction;
import io.sockpuppet.Protocol;
import io.sockpuppet.Target;
import io.sockpuppet.internal.record.Transcript;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.wire.SocksAddress;
import io.sockpuppet.recording.Datagram;
import io.sockpuppet.recording.Recording;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A recording as the packets between its clients and the proxy. */
public final class Capture {
  private static final int LARGEST_DATAGRAM = 65_507;

  private Capture() {}

  /** The pcapng file. */
  public static byte[] of(Recording recording) {
    List<String> comments = new ArrayList<>();
    comments.add(
        "Reconstructed from a Sockpuppet recording, not captured. It holds credentials as sent."
            + " IP, TCP and UDP headers are made up; the comment on each SYN has the real ports.");
    if (!recording.isComplete()) {
      comments.add("The recording reached its limit, and its oldest entries are missing.");
    }
    List<Frame> frames = new ArrayList<>();
    recording.connections().forEach(connection -> frames.addAll(TcpStream.of(connection)));
    long unsent = 0;
    for (Datagram datagram : recording.datagrams()) {
      if (datagram.direction() == Direction.UP || datagram.isRelayed()) {
        frames.add(frame(datagram));
      } else {
        unsent++;
      }
    }
    if (unsent > 0) {
      comments.add("Left out: " + Text.count(unsent, "datagram") + " dropped on the way down.");
    }
    frames.sort(Comparator.comparing(Frame::time));
    return Pcapng.write(comments, frames);
  }

  private static Frame frame(Datagram datagram) {
    boolean up = datagram.direction() == Direction.UP;
    IpEndpoints ends =
        IpEndpoints.of(datagram.clientAddress(), datagram.proxyAddress(), datagram.id());
    List<String> comments = new ArrayList<>(List.of("datagram " + Transcript.line(datagram)));
    Target target = datagram.target().orElse(null);
    byte[] data = datagram.payload().kept().toByteArray();
    long missing = datagram.payload().size() - data.length;
    if (target == null || (up && datagram.protocol() == Protocol.SOCKS5)) {
      data = datagram.clientBytes().toByteArray();
      missing = 0;
    } else if (datagram.protocol() == Protocol.SOCKS5) {
      data = SocksAddress.write(new byte[3], target, data);
    } else {
      comments.add("This is the payload alone. The proxy's real port is " + ends.proxyPort() + ".");
      ends = ends.withProxyPort(target.port());
    }
    int size = (int) Math.min(LARGEST_DATAGRAM, data.length + missing);
    int kept = Math.min(size, data.length);
    byte[] segment =
        ends.start(up, 8 + kept)
            .putShort((short) (8 + size))
            .putShort((short) 0)
            .put(data, 0, kept)
            .array();
    byte[] packet = ends.packet(up, IpEndpoints.UDP, segment, 8 + size);
    return new Frame(datagram.receivedAt(), Bytes.of(packet), size - kept, comments);
  }
}
