package io.sockpuppet.internal.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sockpuppet.internal.secret.Masker;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The head of an HTTP/1 request or response, read leniently, for those who only pass through HTTP
 * on their way to a byte stream.
 *
 * @param start the first line's three parts
 * @param headers by their names in lower case; repeated ones are joined with commas
 */
public record HttpHead(List<String> start, Map<String, String> headers) {
  /** Reads up to and including the blank line. */
  public static HttpHead read(Cursor in) {
    // What is secret in a whole head, the recording finds itself. A bad line stays masked here.
    in.beginSecret();
    List<String> start = new ArrayList<>(List.of(line(in, "first line").split(" ", 3)));
    if (start.size() == 2 && start.get(0).startsWith("HTTP/")) {
      start.add("");
    }
    if (start.size() < 3
        || !(start.get(0).startsWith("HTTP/1.") || start.get(2).startsWith("HTTP/1."))) {
      throw in.malformed("first line", 0, "the first line is not one of HTTP/1");
    }
    Map<String, String> headers = new LinkedHashMap<>();
    while (true) {
      int offset = in.offset();
      in.beginSecret();
      String line = line(in, "header");
      if (line.isEmpty()) {
        in.beginSecret();
        return new HttpHead(List.copyOf(start), headers);
      }
      int colon = line.indexOf(':');
      if (colon <= 0) {
        throw in.malformed("header", offset, "a header line has no name and colon");
      }
      String name = line.substring(0, colon).toLowerCase(Locale.ROOT);
      headers.merge(name, line.substring(colon + 1).strip(), (a, b) -> a + ", " + b);
    }
  }

  /** A header's value, or the empty string. */
  public String header(String name) {
    return headers.getOrDefault(name, "");
  }

  /** Whether a header's list holds the word, in any letter case. */
  public boolean lists(String name, String word) {
    return Stream.of(header(name).split(",", -1))
        .anyMatch(item -> item.strip().equalsIgnoreCase(word));
  }

  /** The head for a transcript. */
  public List<String> meaning() {
    List<String> lines = new ArrayList<>(List.of(toString()));
    headers.forEach((name, value) -> lines.add(Masker.BY_PLACE.headerLine(name, value)));
    return lines;
  }

  /** The first line. */
  @Override
  public String toString() {
    String second =
        start.get(0).startsWith("HTTP/") ? start.get(1) : Masker.BY_PLACE.url(start.get(1));
    return (start.get(0) + " " + second + " " + start.get(2)).strip();
  }

  private static String line(Cursor in, String field) {
    return new String(in.until('\n', field).toByteArray(), ISO_8859_1).stripTrailing();
  }
}
