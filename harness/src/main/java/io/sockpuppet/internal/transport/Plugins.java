package io.sockpuppet.internal.transport;

import io.sockpuppet.internal.config.ListenerUri;
import io.sockpuppet.internal.text.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns SIP002's {@code ?plugin=name;key=value;...} into the scheme words that mean the same. */
public final class Plugins {
  /** The key in a URI's query. */
  public static final String KEY = "plugin";

  private static final List<String> OBFS = List.of("obfs-local", "obfs-server", "simple-obfs");
  private static final List<String> V2RAY = List.of("v2ray-plugin", "ss-v2ray-plugin");

  private Plugins() {}

  /**
   * The URI without its plugin, or an {@link IllegalArgumentException} if we cannot stand in for
   * it.
   */
  public static ListenerUri expand(ListenerUri uri) {
    List<String> words = new ArrayList<>(uri.words());
    String path = uri.path();
    for (List<String> plugin : pluginsOf(uri)) {
      if (OBFS.contains(plugin.get(0))) {
        words.add(obfs(options(plugin)));
      } else if (!V2RAY.contains(plugin.get(0))) {
        throw new IllegalArgumentException(
            Text.unknown("plugin", plugin.get(0), List.of("obfs-local", "v2ray-plugin")));
      }
    }
    V2rayPlugin v2ray = v2ray(uri);
    if (v2ray != null) {
      words.add(v2ray.tls() ? "wss" : "ws");
      path = Objects.requireNonNullElse(v2ray.path(), path);
      if (!uri.path().isEmpty() && !uri.path().equals(path)) {
        throw new IllegalArgumentException("the URI has one path, and its plugin another");
      }
    }
    return new ListenerUri(
        List.copyOf(words),
        uri.userInfo(),
        uri.host(),
        uri.port(),
        path.equals("/") ? "" : path,
        uri.query().stream().filter(pair -> !pair.getKey().equals(KEY)).toList());
  }

  /** The URI's v2ray-plugin, if it has one. */
  public static @Nullable V2rayPlugin v2ray(ListenerUri uri) {
    List<V2rayPlugin> all = new ArrayList<>();
    for (List<String> plugin : pluginsOf(uri)) {
      if (V2RAY.contains(plugin.get(0))) {
        all.add(V2rayPlugin.of(options(plugin)));
      }
    }
    if (all.size() > 1) {
      throw new IllegalArgumentException("v2ray-plugin is given twice");
    }
    return all.isEmpty() ? null : all.get(0);
  }

  /** Each plugin as its name, followed by its options. */
  private static List<List<String>> pluginsOf(ListenerUri uri) {
    List<List<String>> plugins = new ArrayList<>();
    for (Map.Entry<String, String> pair : uri.query()) {
      if (pair.getKey().equals(KEY) && !pair.getValue().isEmpty()) {
        plugins.add(split(pair.getValue()));
      }
    }
    return plugins;
  }

  private static Map<String, String> options(List<String> plugin) {
    Map<String, String> options = new HashMap<>();
    for (String part : plugin.subList(1, plugin.size())) {
      String[] option = part.split("=", 2);
      String value = option.length == 1 ? "" : option[1].replaceAll("\\\\(.)", "$1");
      if (!value.equals(options.computeIfAbsent(option[0], name -> value))) {
        throw new IllegalArgumentException(
            "the plugin's option " + Text.quote(option[0]) + " is given twice");
      }
    }
    return options;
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
}
