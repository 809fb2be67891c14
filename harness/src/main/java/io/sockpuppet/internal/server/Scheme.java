package io.sockpuppet.internal.server;

import io.sockpuppet.internal.text.Text;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * What the scheme of a listener URI asks for.
 *
 * @param protocols the protocols' words, in the order given
 * @param transports the transports' words, from the socket inwards
 */
public record Scheme(List<String> protocols, List<String> transports, boolean unix) {
  private static final String UNIX = "unix";
  private static final Map<String, List<String>> SHORTHANDS =
      Map.of(
          "https",
          List.of("http", "tls"),
          "wss",
          List.of("tls", "ws"),
          "trojan",
          List.of("trojan", "tls"));

  /** Reads the words, or throws an {@link IllegalArgumentException} with the nearest valid one. */
  public static Scheme of(List<String> given) {
    Set<String> words = new LinkedHashSet<>();
    for (String word : given) {
      words.addAll(SHORTHANDS.getOrDefault(word, List.of(word)));
    }
    List<String> protocols = new ArrayList<>();
    for (String word : words) {
      if (Modules.PROTOCOLS.contains(word)) {
        protocols.add(word);
      } else if (word.equals("shadowsocks")) {
        throw new IllegalArgumentException("unknown scheme \"shadowsocks\"; did you mean \"ss\"?");
      } else if (!Modules.TRANSPORTS.contains(word) && !word.equals(UNIX)) {
        throw new IllegalArgumentException(Text.unknown("scheme", word, allWords()));
      }
    }
    // One module serves both halves of tcp+udp.
    if (words.contains("tcp")) {
      protocols.remove("udp");
    }
    if (protocols.isEmpty()) {
      throw new IllegalArgumentException(
          "the scheme names no protocol; write socks5+"
              + String.join("+", given)
              + "://, for example");
    }
    List<String> transports = new ArrayList<>(Modules.TRANSPORTS);
    transports.retainAll(words);
    return new Scheme(List.copyOf(protocols), List.copyOf(transports), words.contains(UNIX));
  }

  private static Set<String> allWords() {
    Set<String> words = new LinkedHashSet<>(Modules.PROTOCOLS);
    words.addAll(Modules.TRANSPORTS);
    words.addAll(new TreeSet<>(SHORTHANDS.keySet()));
    words.add(UNIX);
    return words;
  }

  /** The scheme for a client: the first protocol, in the form that clients know best. */
  String forClient() {
    List<String> words = new ArrayList<>(transports);
    String protocol = protocols.get(0).equals("socks") ? "socks5" : protocols.get(0);
    if (protocol.equals("trojan")) {
      words.remove("tls");
    } else if (words.containsAll(List.of("tls", "ws"))) {
      words.remove("tls");
      words.set(words.indexOf("ws"), "wss");
    } else if (protocol.equals("http") && words.remove("tls")) {
      protocol = "https";
    }
    words.add(0, protocol);
    return String.join("+", words) + (unix ? "+" + UNIX : "");
  }
}
