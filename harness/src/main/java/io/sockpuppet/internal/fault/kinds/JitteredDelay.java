package io.sockpuppet.internal.fault.kinds;

import io.sockpuppet.internal.fault.Args;
import java.time.Duration;
import java.util.SplittableRandom;

/** A time, give or take a jitter that is spread evenly. */
public record JitteredDelay(Duration time, Duration jitter) {
  public static JitteredDelay of(Args args) {
    return new JitteredDelay(
        args.require(FaultKeys.FOR, "100ms"), args.get(FaultKeys.JITTER, Duration.ZERO));
  }

  /** The next one, in nanoseconds, and never less than none. */
  public long draw(SplittableRandom random) {
    long spread = jitter.toNanos();
    return Math.max(0, time.toNanos() + random.nextLong(-spread, spread + 1));
  }
}
