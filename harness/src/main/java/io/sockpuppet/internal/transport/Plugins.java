package io.sockpuppet.internal.transport;

import io.sockpuppet.internal.config.ListenerUri;
import io.sockpuppet.internal.text.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns SIP002's {@code ?plugin=name;key=value;...} into the scheme words that mean the same. */
public final class Plugins {
  private Plugins() {}

  /**
   * The URI without its plugin, or an {@link IllegalArgumentException} if we cannot stand in for
   * it.
   */
  public static ListenerUri expand(ListenerUri uri) {
    List<String> words = new ArrayList<>(uri.words());
    List<Map.Entry<String, String>> query = new ArrayList<>();
    String path = uri.path();
    for (Map.Entry<String, String> pair : uri.query()) {
      if (!pair.getKey().equals("plugin")) {
        query.add(pair);
      } else if (!pair.getValue().isEmpty()) {
        List<String> parts = split(pair.getValue());
        Map<String, String> options = new HashMap<>();
        for (String part : parts.subList(1, parts.size())) {
          String[] option = part.split("=", 2);
          options.put(option[0], option.length == 1 ? "" : option[1].replaceAll("\\\\(.)", "$1"));
        }
        switch (parts.get(0)) {
          case "obfs-local", "obfs-server", "simple-obfs" -> words.add(obfs(options));
          case "v2ray-plugin", "ss-v2ray-plugin" -> {
            words.add(v2ray(options));
            path =
                options.containsKey("path")
                    ? "/" + options.get("path").replaceFirst("^/", "")
                    : path;
            if (options.containsKey("tls") && options.containsKey("host")) {
              query.add(0, Map.entry("tls-names", options.get("host")));
            }
          }
          default ->
              throw new IllegalArgumentException(
                  Text.unknown("plugin", parts.get(0), List.of("obfs-local", "v2ray-plugin")));
        }
      }
    }
    return new ListenerUri(
        List.copyOf(words),
        uri.userInfo(),
        uri.host(),
        uri.port(),
        path.equals("/") ? "" : path,
        List.copyOf(query));
  }

  /** SIP003 lets a backslash escape a semicolon, an equals sign or itself. The escapes stay. */
  private static List<String> split(String text) {
    List<String> parts = new ArrayList<>();
    int start = 0;
    for (int i = 0; i < text.length(); i += text.charAt(i) == '\\' ? 2 : 1) {
      if (text.charAt(i) == ';') {
        parts.add(text.substring(start, i));
        start = i + 1;
      }
    }
    parts.add(text.substring(start));
    return parts;
  }

  private static String obfs(Map<String, String> options) {
    String mode = options.getOrDefault("obfs", "");
    if (!mode.equals("http") && !mode.equals("tls")) {
      throw new IllegalArgumentException(
          "the obfs plugin needs obfs=http or obfs=tls, but got " + Text.quote(mode));
    }
    return "obfs-" + mode;
  }

  private static String v2ray(Map<String, String> options) {
    if (!options.getOrDefault("mode", "websocket").equals("websocket")
        || !options.getOrDefault("mux", "0").equals("0")) {
      throw new IllegalArgumentException(
          "of v2ray-plugin, only mode=websocket with mux=0 is served");
    }
    return options.containsKey("tls") ? "wss" : "ws";
  }
}
