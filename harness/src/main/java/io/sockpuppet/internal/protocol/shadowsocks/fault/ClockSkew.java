package io.sockpuppet.internal.protocol.shadowsocks.fault;

import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.text.Units;
import java.time.Duration;
import java.util.List;

/** {@code ss-clock-skew by=}: shifts a response's timestamp. The request is judged as ever. */
public record ClockSkew(Duration by) implements ResponseFault {
  private static final Param<Duration> BY = Param.of("by", ClockSkew::signedDuration);

  static final FaultKind KIND =
      new FaultKind(
          "ss-clock-skew",
          "Shifts the timestamp of a Shadowsocks 2022 response, forward or back.",
          "ss-clock-skew by=-45s",
          List.of(BY),
          args -> new ClockSkew(args.require(BY, "-45s")));

  /** Reads a duration that may have a sign. */
  public static Duration signedDuration(String text) {
    Duration size = Units.duration(text.replaceFirst("^[+-]", ""));
    return text.startsWith("-") ? size.negated() : size;
  }

  @Override
  public Need needs() {
    return Need.HEADER;
  }

  @Override
  public void apply(ResponsePlan plan) {
    plan.shiftClock(by);
  }
}
