package io.sockpuppet.internal.wire.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sockpuppet.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The first line of an HTTP head, cut at its first two spaces: a method, a target and a version, or
 * a version, a status and a reason.
 */
public record StartLine(String first, String second, String rest) {
  private static final int LONGEST_GIST = 20;

  /** The line's parts, or null if it lacks one. Only a response's reason may be left out. */
  static @Nullable StartLine of(String line) {
    String[] parts = line.stripTrailing().split(" ", 3);
    return parts.length < (line.startsWith("HTTP/") ? 2 : 3)
        ? null
        : new StartLine(parts[0], parts[1], parts.length > 2 ? parts[2] : "");
  }

  /**
   * The method of a request or the status of a response. It is empty unless the bytes start with a
   * head and hold its blank line too.
   */
  public static String gistOfWholeHead(Bytes bytes) {
    String text = new String(bytes.toByteArray(), ISO_8859_1);
    if (!text.contains("\n\r\n") && !text.contains("\n\n")) {
      return "";
    }
    StartLine line = of(text.substring(0, text.indexOf('\n')));
    if (line == null) {
      return "";
    }
    String gist = line.isResponse() ? line.second : line.rest.startsWith("HTTP/") ? line.first : "";
    return gist.length() <= LONGEST_GIST && gist.chars().allMatch(c -> c > ' ' && c < 0x7f)
        ? gist
        : "";
  }

  boolean isResponse() {
    return first.startsWith("HTTP/");
  }

  boolean isHttp1() {
    return first.startsWith("HTTP/1.") || rest.startsWith("HTTP/1.");
  }
}
