package io.sockpuppet.junit;

import io.sockpuppet.internal.text.Text;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.recording.Recording;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tries a test's requirements on many handshakes, and finds the one that comes closest. */
final class Matching {
  private Matching() {}

  /** One handshake, and the requirements that it does not meet. */
  private record Trial(Handshake handshake, List<Verdict> differences) {
    static Trial of(Handshake handshake, Consumer<HandshakeAssert> requirements) {
      List<Verdict> verdicts = new ArrayList<>();
      try {
        requirements.accept(
            new HandshakeAssert(handshake, (check, fail) -> verdicts.add(check.apply(handshake))));
      } catch (AssertionError e) {
        // One of AssertJ's own assertions, such as satisfies. It may hold of a later snapshot.
        verdicts.add(
            Verdict.of(false, handshake.isFinished(), () -> ("" + e.getMessage()).strip()));
      }
      return new Trial(handshake, verdicts.stream().filter(v -> !v.passed()).toList());
    }

    boolean matches() {
      return differences.isEmpty();
    }

    boolean isRuledOut() {
      return differences.stream().anyMatch(Verdict::failed);
    }

    boolean isPending() {
      return !matches() && differences.stream().allMatch(Verdict::isPending);
    }

    String name() {
      return "handshake " + handshake.id() + ", on connection " + handshake.connectionId();
    }

    String describe() {
      return name()
          + ", differs in "
          + Text.count(differences.size(), "way")
          + ":"
          + differences.stream().map(v -> "\n  " + v.explain()).collect(Collectors.joining());
    }

    Verdict verdict(String start) {
      return Verdict.of(matches(), !isPending(), () -> start + describe());
    }
  }

  static Verdict any(Recording recording, Consumer<HandshakeAssert> requirements) {
    if (recording.handshakeCount() == 0) {
      return Subject.Entries.HANDSHAKES.has(recording, 1);
    }
    Optional<Trial> closest = closest(recording, requirements);
    if (closest.filter(Trial::matches).isPresent()) {
      return Verdict.PASS;
    }
    return Verdict.pending(
        () ->
            "Expected a matching handshake, but found none among "
                + recording.handshakes().size()
                + (recording.handshakes().size() < recording.handshakeCount()
                    ? " (older ones were not kept)."
                    : ".")
                + closest.map(trial -> " The closest, " + trial.describe()).orElse(""));
  }

  /** The transcript of the closest handshake alone. */
  static String closestTranscript(Recording recording, Consumer<HandshakeAssert> requirements) {
    return closest(recording, requirements)
        .map(trial -> FailureText.transcript(recording, trial.handshake().connectionId()))
        .orElseGet(recording::transcript);
  }

  static Verdict none(Recording recording, Consumer<HandshakeAssert> requirements) {
    String start = "Expected no matching handshake, but ";
    Verdict verdict = Verdict.PASS;
    for (Handshake handshake : recording.handshakes()) {
      Trial trial = Trial.of(handshake, requirements);
      if (trial.matches()) {
        return Verdict.fail(() -> start + trial.name() + ", matches.");
      }
      if (!trial.isRuledOut()) {
        verdict =
            new Verdict(
                trial.isPending() ? Verdict.Kind.PENDING : Verdict.Kind.UNKNOWN,
                () -> start + "one cannot be ruled out. So far, " + trial.describe());
      }
    }
    return Verdict.ifComplete(recording, "no matching handshake", verdict);
  }

  static Verdict all(Recording recording, Consumer<HandshakeAssert> requirements) {
    if (recording.handshakeCount() == 0) {
      return Subject.Entries.HANDSHAKES.has(recording, 1);
    }
    String expectation = "every handshake to match";
    return Verdict.ifComplete(
        recording,
        expectation,
        worst(
            recording.handshakes().stream()
                .map(
                    h -> Trial.of(h, requirements).verdict("Expected " + expectation + ", but "))));
  }

  static Verdict exactly(Recording recording, List<Consumer<HandshakeAssert>> requirements) {
    List<Handshake> handshakes = recording.handshakes();
    String expectation = Text.count(requirements.size(), "handshake") + " in the order given";
    Verdict count = Subject.Entries.HANDSHAKES.hasCount(recording, requirements.size());
    if (handshakes.size() < recording.handshakeCount()) {
      return count.failed() ? count : Verdict.notKept(expectation);
    }
    Stream<Verdict> each =
        IntStream.range(0, Math.min(handshakes.size(), requirements.size()))
            .mapToObj(i -> Trial.of(handshakes.get(i), requirements.get(i)))
            .map(trial -> trial.verdict("Expected " + expectation + ", but "));
    return worst(Stream.concat(Stream.of(count), each));
  }

  /** The first verdict that is certain not to pass, or else the first that is pending. */
  static Verdict worst(Stream<Verdict> verdicts) {
    return verdicts
        .filter(verdict -> !verdict.passed())
        .min(Comparator.comparing(Verdict::isPending))
        .orElse(Verdict.PASS);
  }

  private static Optional<Trial> closest(
      Recording recording, Consumer<HandshakeAssert> requirements) {
    return recording.handshakes().stream()
        .map(handshake -> Trial.of(handshake, requirements))
        .min(Comparator.comparingInt(trial -> trial.differences().size()));
  }
}
