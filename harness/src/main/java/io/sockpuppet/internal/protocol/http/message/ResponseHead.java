package io.sockpuppet.internal.protocol.http.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sockpuppet.internal.wire.Cursor;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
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
  private static final Pattern STATUS =
      Pattern.compile("([0-9])[ \\t]+([1-9][0-9][0-9])(?:[ \\t](.*))?", Pattern.DOTALL);
  private static final String FORM = "it does not start with a status line, like HTTP/1.1 200 OK";

  /** Reads a head, and mends what a proxy has to mend in it. */
  public static ResponseHead read(Cursor in) {
    for (byte expected : "HTTP/1.".getBytes(ISO_8859_1)) {
      if (in.u8("status line") != expected) {
        throw in.malformed("status line", 0, FORM);
      }
    }
    Matcher line = STATUS.matcher(Syntax.trim(FieldLines.withoutBreaks(line(in, "status line"))));
    if (!line.matches()) {
      throw in.malformed("status line", 0, FORM);
    }
    Headers headers = headers(in);
    long length = headers.has("Transfer-Encoding") ? -1 : headers.contentLength(in);
    return new ResponseHead(
        "1." + line.group(1),
        Integer.parseInt(line.group(2)),
        Objects.requireNonNullElse(line.group(3), ""),
        headers,
        headers.isChunked() ? Body.CHUNKED : length < 0 ? Body.UNTIL_CLOSE : length);
  }

  /** Whether a response with this status, to this method, has a body at all. */
  public static boolean hasBody(String method, int status) {
    return !method.equals("HEAD") && status >= 200 && status != 204 && status != 304;
  }

  private static Headers headers(Cursor in) {
    int offset = in.offset();
    List<String> lines = new ArrayList<>();
    for (String line = line(in, "header"); !line.isEmpty(); line = line(in, "header")) {
      lines.add(line);
    }
    List<Headers.Header> all = new ArrayList<>();
    for (String line : FieldLines.repair(lines)) {
      if (FieldLines.nameOf(line).isEmpty()) {
        throw in.malformed(
            "header name", offset, "header " + (all.size() + 1) + " has no valid name and colon");
      }
      all.add(FieldLines.field(line, offset));
    }
    return new Headers(List.copyOf(all));
  }

  private static String line(Cursor in, String field) {
    String line = new String(in.until('\n', field).toByteArray(), ISO_8859_1);
    return line.endsWith("\r") ? line.substring(0, line.length() - 1) : line;
  }
}
