package io.sockpuppet.internal.transport;

import io.sockpuppet.internal.text.Percent;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What v2ray-plugin's options ask of both ends.
 *
 * @param givenHost the name for the Host header and for TLS, if the options have one
 * @param target what the client asks for: a path and perhaps a query, as they stand in a URL
 */
public record V2rayPlugin(boolean tls, @Nullable String givenHost, @Nullable String target) {
  /** The plugin uses this name without ever looking it up. */
  private static final String DEFAULT_HOST = "cloudfront.com";

  static V2rayPlugin of(Map<String, String> options) {
    if (!options.getOrDefault("mode", "websocket").equals("websocket")
        || !options.getOrDefault("mux", "0").equals("0")) {
      throw new IllegalArgumentException(
          "of v2ray-plugin, only mode=websocket with mux=0 is served");
    }
    String path = options.get("path");
    return new V2rayPlugin(
        options.containsKey("tls"),
        options.get("host"),
        path == null ? null : "/" + path.replaceFirst("^/", "").split("#", 2)[0]);
  }

  /** The name that the client sends, and checks the certificate against. */
  public String host() {
    return givenHost == null ? DEFAULT_HOST : givenHost;
  }

  /** What a listener's certificate is for. Without a host it has a listener's usual names too. */
  public List<String> certificateNames(String listenerHost) {
    return givenHost != null
        ? List.of(givenHost)
        : Stream.of(DEFAULT_HOST, "localhost", "127.0.0.1", "::1", listenerHost)
            .distinct()
            .toList();
  }

  /** The target's query with its {@code ?}, or nothing. */
  public String query() {
    return target == null || !target.contains("?") ? "" : target.substring(target.indexOf('?'));
  }

  /** The target's path, decoded. */
  @Nullable String path() {
    return target == null ? null : Percent.decode(target.split("\\?", 2)[0]).utf8();
  }
}
