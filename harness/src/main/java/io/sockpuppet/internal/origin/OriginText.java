package io.sockpuppet.internal.origin;

import io.sockpuppet.Bytes;
import io.sockpuppet.Origin;
import io.sockpuppet.internal.secret.Masker;
import io.sockpuppet.internal.text.KeyValues;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.text.Units;
import io.sockpuppet.origin.OriginResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The stock origins' text form: {@code kind key=value ...}, quoted as a fault's is. */
public final class OriginText {
  /** The first words that make an origin. */
  public static final List<String> KINDS = List.of("echo", "greeting", "bulk", "http", "script");

  private static final Map<String, List<String>> KEYS =
      Map.of(
          "echo", List.of("tls"),
          "greeting", List.of("text", "tls"),
          "bulk", List.of("size", "seed", "tls"),
          "http", List.of("status", "header", "body", "tls"),
          "script", List.of("send", "expect", "tls"));
  private static final Set<String> REPEATABLE = Set.of("header", "send", "expect");
  private final List<Map.Entry<String, String>> pairs = new ArrayList<>();

  private OriginText(List<String> keys, KeyValues words) {
    for (Map.Entry<String, String> pair : words.pairs()) {
      String key = Text.word(pair.getKey());
      if (!keys.contains(key)) {
        throw new IllegalArgumentException(Text.unknown("key", pair.getKey(), keys));
      }
      if (!REPEATABLE.contains(key) && !all(key).isEmpty()) {
        throw new IllegalArgumentException(key + "= is given twice");
      }
      pairs.add(Map.entry(key, pair.getValue()));
    }
  }

  /** Reads an origin, or throws an {@link IllegalArgumentException} that names the mistake. */
  public static Origin parse(String text) {
    KeyValues words = new KeyValues(text);
    String kind = Text.word(words.kind());
    try {
      List<String> keys = KEYS.get(kind);
      if (keys == null) {
        throw new IllegalArgumentException(Text.unknown("origin", words.kind(), KINDS));
      }
      OriginText parsed = new OriginText(keys, words);
      Origin origin = new OriginServer(parsed.service(kind));
      return parsed.get("tls", "false", Units::flag) ? origin.withTls() : origin;
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "bad origin " + Text.quote(Masker.BY_PLACE.definition(text)) + ": " + e.getMessage(), e);
    }
  }

  private Service service(String kind) {
    return switch (kind) {
      case "echo" -> new EchoService("");
      case "greeting" -> new EchoService(get("text", null, text -> text));
      case "bulk" ->
          new BulkService(
              get("size", null, Units::size),
              get("seed", "0", seed -> Units.integer(seed, Long.MIN_VALUE, Long.MAX_VALUE)));
      case "http" -> HttpService.fixed(response());
      default -> script();
    };
  }

  private OriginResponse response() {
    OriginResponse response =
        OriginResponse.of(
            get("status", "200", status -> (int) Units.integer(status, 200, 999)),
            Bytes.ofUtf8(get("body", "", body -> body)));
    for (String header : all("header")) {
      String[] parts = header.split(":", 2);
      if (parts.length < 2) {
        throw new IllegalArgumentException("header: expected \"Name: value\", but it has no colon");
      }
      response = response.withHeader(parts[0], parts[1]);
    }
    return response;
  }

  private Service script() {
    List<Map.Entry<String, String>> steps =
        pairs.stream().filter(step -> !step.getKey().equals("tls")).toList();
    if (steps.isEmpty()) {
      throw new IllegalArgumentException("a script needs a send= or an expect=");
    }
    return new ScriptService(
        tunnel -> {
          for (Map.Entry<String, String> step : steps) {
            if (step.getKey().equals("send")) {
              tunnel.send(step.getValue());
            } else {
              tunnel.expect(step.getValue());
            }
          }
        },
        steps.stream()
            .map(step -> KeyValues.pair(step.getKey(), step.getValue()))
            .collect(Collectors.joining("", "script", "")));
  }

  private List<String> all(String key) {
    return pairs.stream().filter(p -> p.getKey().equals(key)).map(Map.Entry::getValue).toList();
  }

  private <T> T get(String key, @Nullable String fallback, Function<String, T> parser) {
    String value = all(key).isEmpty() ? fallback : all(key).get(0);
    if (value == null) {
      throw new IllegalArgumentException(key + "= is missing");
    }
    try {
      return parser.apply(value);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
    }
  }
}
