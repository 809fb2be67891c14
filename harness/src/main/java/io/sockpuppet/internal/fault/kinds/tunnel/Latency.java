package io.sockpuppet.internal.fault.kinds.tunnel;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.TunnelEffect;
import io.sockpuppet.internal.fault.Valve;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.fault.kinds.JitteredDelay;
import java.util.List;

/** {@code latency for= jitter=}: a long wire. Bytes are late, but no fewer fit through. */
public record Latency(JitteredDelay delay, Direction direction) implements TunnelEffect {
  /** What can be on the wire at once: at 100 ms, enough for 320 MiB a second. */
  private static final long WINDOW = 32L << 20;

  public static final FaultKind KIND =
      new FaultKind(
          "latency",
          "Delays every byte, without limiting throughput.",
          "latency for=100ms jitter=20ms",
          List.of(FaultKeys.FOR, FaultKeys.JITTER, Param.DIRECTION),
          args -> new Latency(JitteredDelay.of(args), FaultKeys.direction(args)));

  @Override
  public Valve newValve(Valve.Pipe pipe) {
    return new PacingValve(pipe, Integer.MAX_VALUE, WINDOW) {
      @Override
      long due(long arrived, int size) {
        pipe.strike("delays the stream");
        return arrived + delay.draw(pipe.random());
      }
    };
  }
}
