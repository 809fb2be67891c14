package io.sockpuppet.junit.internal.assertions;

import io.sockpuppet.recording.Recording;
import java.util.Comparator;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * What one look at a recording says about an expectation. The explanation is built only on demand,
 * since an assertion that waits looks many times.
 */
public record Verdict(Kind kind, Supplier<String> explanation) {
  enum Kind {
    /** The expectation holds. */
    PASS,
    /** It does not hold, and no later traffic can change that. */
    FAIL,
    /** It does not hold yet. */
    PENDING,
    /** The recording cannot tell, now or later. This fails an assertion and its negation alike. */
    UNKNOWN
  }

  static final Verdict PASS = new Verdict(Kind.PASS, () -> "");

  public static Verdict fail(Supplier<String> explanation) {
    return new Verdict(Kind.FAIL, explanation);
  }

  static Verdict pending(Supplier<String> explanation) {
    return new Verdict(Kind.PENDING, explanation);
  }

  static Verdict unknown(Supplier<String> explanation) {
    return new Verdict(Kind.UNKNOWN, explanation);
  }

  /** For a fact that never changes. */
  public static Verdict of(boolean holds, Supplier<String> otherwise) {
    return holds ? PASS : fail(otherwise);
  }

  /** For a fact that may still come true, unless it is {@code settled}. */
  public static Verdict of(boolean holds, boolean settled, Supplier<String> otherwise) {
    return holds || settled ? of(holds, otherwise) : pending(otherwise);
  }

  /** For a count, which can only grow. */
  static Verdict count(long expected, long found, Supplier<String> otherwise) {
    return of(found == expected, found > expected, otherwise);
  }

  /** For a question about entries that the recording has let go. */
  public static Verdict notKept(String expectation) {
    return unknown(
        () ->
            "Expected "
                + expectation
                + ", but cannot tell: the recording outgrew its limit, and its oldest entries"
                + " were not kept.");
  }

  /** For a claim about everything recorded: it stands only if everything was kept. */
  static Verdict ifComplete(Recording recording, String expectation, Verdict verdict) {
    return recording.isComplete() || verdict.failed() ? verdict : notKept(expectation);
  }

  /** The first verdict that is certain not to pass, or else the first that is pending. */
  public static Verdict worst(Stream<Verdict> verdicts) {
    return verdicts
        .filter(verdict -> !verdict.passed())
        .min(Comparator.comparing(Verdict::isPending))
        .orElse(Verdict.PASS);
  }

  public boolean passed() {
    return kind == Kind.PASS;
  }

  boolean failed() {
    return kind == Kind.FAIL;
  }

  /** Whether it does not pass, and never will. */
  boolean isFinalFailure() {
    return !passed() && !isPending();
  }

  boolean isPending() {
    return kind == Kind.PENDING;
  }

  public String explain() {
    return explanation.get();
  }
}
