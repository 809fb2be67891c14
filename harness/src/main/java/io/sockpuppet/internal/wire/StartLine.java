package io.sockpuppet.internal.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sockpuppet.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The first line of an HTTP head.
 *
 * @param gist the method of a request, or the status code of a response
 */
public record StartLine(String gist) {
  private static final int LONGEST_GIST = 20;

  /** The first line, or null unless the bytes start with one and hold the blank line too. */
  public static @Nullable StartLine ofWholeHead(Bytes bytes) {
    String text = new String(bytes.toByteArray(), ISO_8859_1);
    if (!text.contains("\n\r\n") && !text.contains("\n\n")) {
      return null;
    }
    String[] parts = text.substring(0, text.indexOf('\n')).stripTrailing().split(" ", 3);
    String gist = "";
    if (parts.length > 1 && parts[0].startsWith("HTTP/")) {
      gist = parts[1];
    } else if (parts.length > 2 && parts[2].startsWith("HTTP/")) {
      gist = parts[0];
    }
    boolean word = gist.chars().allMatch(c -> c > ' ' && c < 0x7f);
    return word && !gist.isEmpty() && gist.length() <= LONGEST_GIST ? new StartLine(gist) : null;
  }
}
