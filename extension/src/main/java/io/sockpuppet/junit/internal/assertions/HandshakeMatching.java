package io.sockpuppet.junit.internal.assertions;

import io.sockpuppet.internal.sibling.Text;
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
public final class HandshakeMatching {
  private HandshakeMatching() {}

  /** A test's chain of assertions on one handshake. */
  public interface Requirements {
    void applyTo(Handshake handshake, Consumer<Verdict> verdicts);
  }

  /** One handshake, and the requirements that it does not meet. */
  private record Trial(Handshake handshake, List<Verdict> differences) {
    static Trial of(Handshake handshake, Requirements requirements) {
      List<Verdict> verdicts = new ArrayList<>();
      try {
        requirements.applyTo(handshake, verdicts::add);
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

  public static Verdict any(Recording recording, Requirements requirements) {
    if (recording.handshakeCount() == 0) {
      return CountChecks.atLeast(recording, "handshake", 1, 0);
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
  public static String closestTranscript(Recording recording, Requirements requirements) {
    return closest(recording, requirements)
        .map(trial -> FailureText.transcript(recording, trial.handshake().connectionId()))
        .orElseGet(recording::transcript);
  }

  public static Verdict none(Recording recording, Requirements requirements) {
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

  public static Verdict all(Recording recording, Requirements requirements) {
    if (recording.handshakeCount() == 0) {
      return CountChecks.atLeast(recording, "handshake", 1, 0);
    }
    String expectation = "every handshake to match";
    return Verdict.ifComplete(
        recording,
        expectation,
        Verdict.worst(
            recording.handshakes().stream()
                .map(
                    h -> Trial.of(h, requirements).verdict("Expected " + expectation + ", but "))));
  }

  public static Verdict exactly(Recording recording, List<Requirements> requirements) {
    List<Handshake> handshakes = recording.handshakes();
    String expectation = Text.count(requirements.size(), "handshake") + " in the order given";
    Verdict count =
        CountChecks.exactly(
            recording, "handshake", requirements.size(), recording.handshakeCount());
    if (handshakes.size() < recording.handshakeCount()) {
      return count.failed() ? count : Verdict.notKept(expectation);
    }
    Stream<Verdict> each =
        IntStream.range(0, Math.min(handshakes.size(), requirements.size()))
            .mapToObj(i -> Trial.of(handshakes.get(i), requirements.get(i)))
            .map(trial -> trial.verdict("Expected " + expectation + ", but "));
    return Verdict.worst(Stream.concat(Stream.of(count), each));
  }

  private static Optional<Trial> closest(Recording recording, Requirements requirements) {
    return recording.handshakes().stream()
        .map(handshake -> Trial.of(handshake, requirements))
        .min(Comparator.comparingInt(trial -> trial.differences().size()));
  }
}
