package io.sockpuppet.internal.fault.kinds.tunnel;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.TunnelEffect;
import io.sockpuppet.internal.fault.Valve;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import java.time.Duration;
import java.util.List;

/** {@code slice size= gap=}: small writes. Without a gap, TCP would rejoin many of them. */
public record Slice(int size, Duration gap, Direction direction) implements TunnelEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "slice",
          "Passes the stream on in small writes.",
          "slice size=16",
          List.of(FaultKeys.SIZE, FaultKeys.GAP, Param.DIRECTION),
          args ->
              new Slice(
                  args.get(FaultKeys.SIZE, 1),
                  args.get(FaultKeys.GAP, Duration.ofMillis(1)),
                  FaultKeys.direction(args)));

  @Override
  public Valve newValve(Valve.Pipe pipe) {
    return new PacingValve(pipe, size, Valve.SMALL_WINDOW) {
      @Override
      long due(long arrived, int count) {
        if (count == 0) {
          return arrived;
        }
        pipe.strike("slices the stream");
        return System.nanoTime() + gap.toNanos();
      }
    };
  }
}
