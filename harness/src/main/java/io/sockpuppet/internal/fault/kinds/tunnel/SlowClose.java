package io.sockpuppet.internal.fault.kinds.tunnel;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.TunnelEffect;
import io.sockpuppet.internal.fault.Valve;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import java.time.Duration;
import java.util.List;

/** {@code slow-close for=}: bytes pass at once, but the end of the stream is late. */
public record SlowClose(Duration time, Direction direction) implements TunnelEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "slow-close",
          "Waits before it passes on the end of the stream.",
          "slow-close for=2s",
          List.of(FaultKeys.FOR, Param.DIRECTION),
          args -> new SlowClose(args.require(FaultKeys.FOR, "2s"), FaultKeys.direction(args)));

  @Override
  public Valve newValve(Valve.Pipe pipe) {
    return new PacingValve(pipe, Integer.MAX_VALUE, Valve.SMALL_WINDOW) {
      @Override
      long due(long arrived, int size) {
        if (size > 0) {
          return arrived;
        }
        pipe.strike("delays the end of the stream");
        return arrived + time.toNanos();
      }
    };
  }
}
