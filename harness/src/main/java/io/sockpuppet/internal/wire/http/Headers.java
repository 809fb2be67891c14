package io.sockpuppet.internal.wire.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sockpuppet.internal.secret.Masker;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.wire.Cursor;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The header fields of a message, in order and with their names as sent. */
public record Headers(List<Header> all) {
  /** One field, and where its value starts in the message. */
  public record Header(String name, String value, int offset) {
    @Override
    public String toString() {
      return name + ": " + value;
    }
  }

  /** RFC 9110, section 7.6.1. Transfer-Encoding stays for as long as the body keeps its coding. */
  private static final Set<String> HOP_BY_HOP =
      Set.of(
          "connection",
          "proxy-connection",
          "keep-alive",
          "te",
          "upgrade",
          "proxy-authorization",
          "proxy-authenticate",
          "proxy-authentication-info");

  /** Fields from lines of the form {@code name: value}. A line without a colon is a bare name. */
  public static Headers of(List<String> lines) {
    return new Headers(
        lines.stream()
            .map(line -> line.split(":", 2))
            .map(parts -> new Header(parts[0], parts.length < 2 ? "" : parts[1].strip(), 0))
            .toList());
  }

  /** One field for each name, in lower case, with its values joined by commas. */
  Headers combined() {
    Map<String, String> values = new LinkedHashMap<>();
    all.forEach(header -> values.merge(lower(header.name), header.value, (a, b) -> a + ", " + b));
    return new Headers(
        values.entrySet().stream()
            .map(each -> new Header(each.getKey(), each.getValue(), 0))
            .toList());
  }

  /** The fields of a name, in any letter case. */
  public List<Header> named(String name) {
    return all.stream().filter(header -> header.name.equalsIgnoreCase(name)).toList();
  }

  /** The first value of a name, or null. */
  public @Nullable String first(String name) {
    List<Header> named = named(name);
    return named.isEmpty() ? null : named.get(0).value;
  }

  /** Whether there is a field of this name. */
  public boolean has(String name) {
    return first(name) != null;
  }

  /** The members of a comma-separated list, over all fields of the name, in lower case. */
  public List<String> members(String name) {
    return named(name).stream()
        .flatMap(header -> Stream.of(header.value.split(",", -1)))
        .map(member -> lower(member.strip()))
        .filter(member -> !member.isEmpty())
        .toList();
  }

  /**
   * Whether the sender means to keep the connection. {@code byDefault} is true from HTTP/1.1 on.
   */
  public boolean keepAlive(boolean byDefault) {
    List<String> options = new ArrayList<>(members("Connection"));
    options.addAll(members("Proxy-Connection"));
    return !options.contains("close") && (byDefault || options.contains("keep-alive"));
  }

  /** The lines to pass on: without what is for this hop only, and without the lower-case names. */
  public List<String> endToEnd(Set<String> without) {
    Set<String> dropped = new HashSet<>(members("Connection"));
    // The body is passed on as these two frame it, whatever Connection says of them.
    dropped.removeAll(Set.of("content-length", "transfer-encoding"));
    dropped.addAll(HOP_BY_HOP);
    dropped.addAll(without);
    return all.stream()
        .filter(header -> !dropped.contains(lower(header.name)))
        .map(Header::toString)
        .toList();
  }

  /** The fields as the recording has them. */
  public List<Map.Entry<String, String>> entries() {
    return all.stream().map(header -> Map.entry(header.name, header.value)).toList();
  }

  /** The first line and then one for each field, with secrets masked, for a transcript. */
  public List<String> meaning(String firstLine) {
    List<String> lines = new ArrayList<>(List.of(firstLine));
    all.forEach(header -> lines.add(Masker.BY_PLACE.headerLine(header.name, header.value)));
    return lines;
  }

  /** A whole head as bytes. */
  public static byte[] encode(String firstLine, List<String> lines) {
    StringBuilder head = new StringBuilder(firstLine).append("\r\n");
    lines.forEach(line -> head.append(line).append("\r\n"));
    return head.append("\r\n").toString().getBytes(ISO_8859_1);
  }

  /** The Content-Length, or -1 if there is none. */
  long contentLength(Cursor in) {
    List<Header> fields = named("Content-Length");
    if (fields.isEmpty()) {
      return -1;
    }
    List<String> values = members("Content-Length").stream().distinct().toList();
    if (values.size() != 1 || !values.get(0).matches("[0-9]{1,18}")) {
      throw in.malformed(
          "Content-Length",
          fields.get(0).offset,
          "Content-Length must be one number, but is " + Text.quote(String.join(", ", values)));
    }
    return Long.parseLong(values.get(0));
  }

  /** Whether the last transfer coding is chunked. */
  boolean isChunked() {
    List<String> codings = members("Transfer-Encoding");
    return !codings.isEmpty() && codings.get(codings.size() - 1).equals("chunked");
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }
}
