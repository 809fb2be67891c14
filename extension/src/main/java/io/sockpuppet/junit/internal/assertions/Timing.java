package io.sockpuppet.junit.internal.assertions;

import io.sockpuppet.internal.sibling.Units;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * When an assertion has to hold.
 *
 * @param timeout how long it may take to come true
 * @param during how long it must then stay true
 */
public record Timing(Duration timeout, Duration during) {
  private static final String TIMEOUT_PROPERTY = "sockpuppet.assertions.timeout";

  /** A proxy or an origin: its recording now, and a way to await others. */
  public record Source<R>(Supplier<R> now, Waiter<R> await) {}

  /** Gives the first recording that meets the condition, or the last one within the time. */
  public interface Waiter<R> {
    R until(Predicate<R> condition, Duration timeout);
  }

  public Timing {
    if (timeout.isNegative()) {
      throw new IllegalArgumentException("A timeout cannot be negative, but got " + timeout);
    }
    if (during.isNegative()) {
      throw new IllegalArgumentException("A duration cannot be negative, but got " + during);
    }
  }

  public static Timing byDefault() {
    Duration timeout;
    try {
      timeout = Units.duration(System.getProperty(TIMEOUT_PROPERTY, "5s").strip());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(TIMEOUT_PROPERTY + ": " + e.getMessage(), e);
    }
    return new Timing(timeout, Duration.ZERO);
  }

  public Timing within(Duration other) {
    return new Timing(other, during);
  }

  public Timing during(Duration other) {
    return new Timing(timeout, other);
  }

  /**
   * Returns the recording on which the check passed.
   *
   * @param evidence the transcript to show under the explanation
   * @param fail throws the error for a message
   */
  public <R> R require(
      Source<R> source,
      Function<R, Verdict> check,
      Function<R, String> evidence,
      Consumer<String> fail) {
    R recording = decide(source, check, evidence, fail);
    if (during.isZero()) {
      return recording;
    }
    // A check that is pending again, as over a handshake under way, is decided at the end.
    long start = System.nanoTime();
    source.await().until(r -> check.apply(r).isFinalFailure(), during);
    Duration held = Duration.ofNanos(System.nanoTime() - start);
    Consumer<String> failLate =
        message ->
            fail.accept(
                "It held at first, but not for all of "
                    + FailureText.time(during)
                    + ".\n"
                    + message);
    recording = decide(source, check, evidence, failLate);
    if (Thread.currentThread().isInterrupted() && held.compareTo(during) < 0) {
      fail.accept(
          "Expected it to hold for %s, but the test was interrupted after %s."
              .formatted(FailureText.time(during), FailureText.time(held)));
    }
    return recording;
  }

  private <R> R decide(
      Source<R> source,
      Function<R, Verdict> check,
      Function<R, String> evidence,
      Consumer<String> fail) {
    R recording = source.now().get();
    Verdict verdict = check.apply(recording);
    if (verdict.isPending() && !timeout.isZero()) {
      recording = source.await().until(r -> !check.apply(r).isPending(), timeout);
      verdict = check.apply(recording);
    }
    if (!verdict.passed()) {
      fail.accept(FailureText.failure(verdict, timeout, evidence.apply(recording)));
    }
    return recording;
  }
}
