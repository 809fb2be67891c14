package io.sockpuppet.origin;

import static java.util.Objects.requireNonNull;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.secret.Masker;
import io.sockpuppet.internal.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * What an HTTP origin answers. Immutable.
 *
 * <p>{@code Content-Type} and {@code Content-Length} are added unless they are given. With {@code
 * Transfer-Encoding: chunked} the body is chunked, and with {@code Connection: close} the origin
 * closes after it.
 */
public final class OriginResponse {
  private static final Pattern NAME = Pattern.compile("[-!#$%&'*+.^_`|~0-9A-Za-z]+");
  private static final Pattern VALUE = Pattern.compile("[\\t\\x20-\\x7e\\x80-\\xff]*");

  private final int status;
  private final List<Map.Entry<String, String>> headers;
  private final Bytes body;

  private OriginResponse(int status, List<Map.Entry<String, String>> headers, Bytes body) {
    this.status = status;
    this.headers = headers;
    this.body = body;
  }

  /** A status from 200 to 999, and a body of UTF-8 text. */
  public static OriginResponse of(int status, String body) {
    return of(status, Bytes.ofUtf8(requireNonNull(body, "body")));
  }

  /** A status from 200 to 999, and a body. */
  public static OriginResponse of(int status, Bytes body) {
    if (status < 200 || status > 999) {
      throw new IllegalArgumentException(
          "An origin's status is from 200 to 999, but got " + status);
    }
    return new OriginResponse(status, List.of(), requireNonNull(body, "body"));
  }

  /** A 302 to this location. For another status, give {@code Location} as a header. */
  public static OriginResponse redirect(String location) {
    return of(302, "").withHeader("Location", location);
  }

  /** This response with one more header. A name may be repeated. */
  public OriginResponse withHeader(String name, String value) {
    if (!NAME.matcher(name).matches()) {
      throw new IllegalArgumentException(Text.quote(name) + " cannot be the name of a header");
    }
    if (!VALUE.matcher(value).matches()) {
      throw new IllegalArgumentException(
          "The value of "
              + name
              + " must be one line of Latin-1, but is "
              + Text.quote(Masker.BY_PLACE.headerValue(name, value)));
    }
    List<Map.Entry<String, String>> more = new ArrayList<>(headers);
    more.add(Map.entry(name, value.strip()));
    return new OriginResponse(status, List.copyOf(more), body);
  }

  /** Its status. */
  public int status() {
    return status;
  }

  /** The headers that it was given, in order. */
  public List<Map.Entry<String, String>> headers() {
    return headers;
  }

  /** Its body. */
  public Bytes body() {
    return body;
  }

  @Override
  public String toString() {
    return status + ", " + Text.count(body.size(), "byte");
  }
}
