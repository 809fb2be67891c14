package io.sockpuppet.internal.fault;

import io.sockpuppet.internal.module.Modules;
import io.sockpuppet.internal.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The whole vocabulary. To use it is to load every module. */
public final class FaultKinds {
  /** Every kind, in the order of the docs: the common ones, and then those of each module. */
  public static final List<FaultKind> ALL =
      Stream.concat(
              CommonKinds.ALL.stream(), Modules.all().flatMap(module -> module.faults().stream()))
          .distinct()
          .toList();

  private FaultKinds() {}

  /** The kind of that name, or an {@link IllegalArgumentException} that says which may be meant. */
  public static FaultKind named(String name) {
    return find(Text.word(name))
        .orElseThrow(() -> new IllegalArgumentException(explainUnknown(name)));
  }

  private static Optional<FaultKind> find(String word) {
    return ALL.stream().filter(kind -> kind.name().equals(word)).findFirst();
  }

  private static String explainUnknown(String name) {
    String start = "unknown kind " + Text.quote(name);
    String first = Text.word(name).split("[=:,(]", 2)[0];
    Optional<FaultKind> joined = find(first);
    if (joined.isPresent()) {
      return start + "; a space and key=value follow the kind, as in: " + joined.get().example();
    }
    List<String> meant = meantBy(first);
    if (meant.isEmpty()) {
      return Text.unknown("kind", name, ALL.stream().map(FaultKind::name).toList());
    }
    return meant.stream()
        .map(FaultKinds::named)
        .map(kind -> " " + Text.quote(kind.name()) + ": " + kind.summary())
        .collect(Collectors.joining("", start + "; did you mean one of these?", ""));
  }

  /** The kinds for an everyday word or one of Toxiproxy's, which no spelling would suggest. */
  private static List<String> meantBy(String word) {
    return switch (word) {
      case "timeout", "time-out", "timed-out", "hang", "freeze" ->
          List.of("stall", "ttl-expired", "blackhole");
      case "slow", "lag", "sleep", "wait", "pause", "jitter" ->
          List.of("delay", "latency", "bandwidth");
      case "throttle", "rate", "rate-limit" -> List.of("bandwidth", "slice");
      case "drop", "loss", "packet-loss" -> List.of("close", "blackhole", "udp-loss");
      case "disconnect", "abort", "rst", "reset-peer", "limit-data", "down" ->
          List.of("close", "reset", "cut");
      case "deny", "denied", "block", "forbidden", "reject" -> List.of("not-allowed", "refused");
      case "error", "fail", "status" -> List.of("general-failure", "reply", "http-reply");
      default -> word.matches("\\d{1,3}") ? List.of("reply", "http-reply") : List.of();
    };
  }
}
