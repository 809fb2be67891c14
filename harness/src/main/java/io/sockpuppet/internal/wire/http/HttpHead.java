package io.sockpuppet.internal.wire.http;

import io.sockpuppet.internal.secret.Masker;
import io.sockpuppet.internal.wire.Cursor;
import java.util.List;
import java.util.Objects;

/**
 * The head of an HTTP/1 request or response, read leniently, for those who only pass through HTTP
 * on their way to a byte stream.
 *
 * @param headers by their names in lower case; repeated ones are joined with commas
 */
public record HttpHead(StartLine start, Headers headers) {
  /** Reads up to and including the blank line. */
  public static HttpHead read(Cursor in) {
    return HeadParser.any(in);
  }

  /** A request's method. */
  public String method() {
    return start.first();
  }

  /** A request's target. */
  public String target() {
    return start.second();
  }

  /** A response's status. */
  public String status() {
    return start.second();
  }

  /** A header's value, or the empty string. */
  public String header(String name) {
    return Objects.requireNonNullElse(headers.first(name), "");
  }

  /** Whether a header's list holds the lower-case word, in any letter case. */
  public boolean lists(String name, String word) {
    return headers.members(name).contains(word);
  }

  /** The head for a transcript. */
  public List<String> meaning() {
    return headers.meaning(toString());
  }

  /** The first line, with secrets masked. */
  @Override
  public String toString() {
    String second = start.isResponse() ? status() : Masker.BY_PLACE.url(target());
    return (start.first() + " " + second + " " + start.rest()).strip();
  }
}
