package io.sockpuppet.internal.wire.http;

import io.sockpuppet.internal.wire.Cursor;
import java.util.regex.Pattern;

/**
 * The head of a response.
 *
 * @param version such as {@code 1.1}
 * @param length of the body as the headers announce it, {@link Body#CHUNKED} or {@link
 *     Body#UNTIL_CLOSE}
 */
public record ResponseHead(
    String version, int status, String reason, Headers headers, long length) {
  /** What follows {@code HTTP/1.} in a status line: the minor version, the status, the reason. */
  static final Pattern STATUS =
      Pattern.compile("([0-9])[ \\t]+([1-9][0-9][0-9])(?:[ \\t](.*))?", Pattern.DOTALL);

  /** Reads a head, and mends what a proxy has to mend in it. */
  public static ResponseHead read(Cursor in) {
    return HeadParser.response(in);
  }

  /** Finds the body's length in the fields that were just read. */
  static ResponseHead of(Cursor in, String version, int status, String reason, Headers headers) {
    long length = headers.has("Transfer-Encoding") ? -1 : headers.contentLength(in);
    return new ResponseHead(
        version,
        status,
        reason,
        headers,
        headers.isChunked() ? Body.CHUNKED : length < 0 ? Body.UNTIL_CLOSE : length);
  }

  /** Whether a response with this status, to this method, has a body at all. */
  public static boolean hasBody(String method, int status) {
    return !method.equals("HEAD") && status >= 200 && status != 204 && status != 304;
  }
}
