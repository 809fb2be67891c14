package io.sockpuppet.internal.config;

import io.sockpuppet.internal.text.Addresses;
import io.sockpuppet.internal.text.Percent;
import io.sockpuppet.internal.text.Text;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A listener URI, taken apart. {@link URI} cannot do it: it refuses {@code socks5://} with no host,
 * and loses the user when the host is missing.
 *
 * @param words the scheme's parts, in lower case
 * @param userInfo what stands before {@code @}, still percent-encoded
 * @param host a name or an IP address, without brackets
 * @param path decoded; empty if there is none
 */
public record ListenerUri(
    List<String> words,
    @Nullable String userInfo,
    String host,
    int port,
    String path,
    List<Map.Entry<String, String>> query) {
  private static final String DEFAULT_HOST = "127.0.0.1";

  /** Compiled only once there is text to read. */
  private static final class Full {
    static final Pattern FORM =
        Pattern.compile(
            "([A-Za-z][\\w+.-]*)://(?:([^/?#]*)@)?(\\[[^\\]]*]|[^:/?#]*)(?::([^/?#]*))?(/[^?#]*)?(?:\\?([^#]*))?(?:#.*)?");
  }

  /** The URI that is this one word and {@code ://}. */
  public static ListenerUri of(String word) {
    return new ListenerUri(List.of(word), null, DEFAULT_HOST, 0, "", List.of());
  }

  /** Reads the URI, or throws an {@link IllegalArgumentException} that shows no password. */
  public static ListenerUri parse(String text) {
    try {
      return read(text.strip());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "bad URI " + Text.quote(mask(text)) + ": " + e.getMessage(), e);
    }
  }

  /** The URI with all that could be a password replaced. */
  public static String mask(String text) {
    String uri = text.replaceAll("(?i)([?&](?:[\\w-]*-)?(?:key|password)=)[^&#]*", "$1******");
    int at = uri.lastIndexOf('@');
    int scheme = uri.indexOf("://");
    return at < 0
        ? uri
        : uri.substring(0, scheme < 0 || scheme > at ? 0 : scheme + 3)
            + "******"
            + uri.substring(at);
  }

  private static ListenerUri read(String text) {
    Matcher parts = Full.FORM.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "expected scheme://[user:password@][host][:port], like socks5://127.0.0.1:0");
    }
    String port = Objects.requireNonNullElse(parts.group(4), "");
    if (text.lastIndexOf('@') > parts.end(3) && !parts.group(3).isEmpty()) {
      throw new IllegalArgumentException(
          "an @ stands behind the host; percent-encode it, or any /, ? or # in the user name and password");
    }
    String host = parts.group(3);
    if (host.startsWith("[")) {
      if (Addresses.parseIp(host) == null) {
        throw new IllegalArgumentException(Text.quote(host) + " is no IPv6 address");
      }
      host = host.substring(1, host.length() - 1);
    }
    if (parts.group(2) != null) {
      Percent.decode(parts.group(2));
    }
    String path = Percent.decode(Objects.requireNonNullElse(parts.group(5), "")).utf8();
    if (path.indexOf(0) >= 0) {
      throw new IllegalArgumentException("a path cannot hold a NUL");
    }
    return new ListenerUri(
        List.of(Text.word(parts.group(1)).split("\\+", -1)),
        parts.group(2),
        host.isEmpty() ? DEFAULT_HOST : host,
        port.isEmpty() ? 0 : Addresses.parsePort(port),
        path.equals("/") ? "" : path,
        query(Objects.requireNonNullElse(parts.group(6), "")));
  }

  private static List<Map.Entry<String, String>> query(String text) {
    List<Map.Entry<String, String>> pairs = new ArrayList<>();
    for (String pair : text.split("&", -1)) {
      int equals = pair.indexOf('=');
      if (!pair.isEmpty()) {
        pairs.add(
            equals < 0
                ? Map.entry(Percent.decode(pair).utf8(), "true")
                : Map.entry(
                    Percent.decode(pair.substring(0, equals)).utf8(),
                    Percent.decode(pair.substring(equals + 1)).utf8()));
      }
    }
    return List.copyOf(pairs);
  }

  /** The scheme alone, since the rest may hold a password. */
  @Override
  public String toString() {
    return String.join("+", words) + "://";
  }
}
