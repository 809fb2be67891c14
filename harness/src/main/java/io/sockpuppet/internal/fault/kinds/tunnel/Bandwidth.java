package io.sockpuppet.internal.fault.kinds.tunnel;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.TunnelEffect;
import io.sockpuppet.internal.fault.Valve;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.text.Units;
import java.util.List;

/** {@code bandwidth rate=}: a narrow wire. A byte arrives no sooner than the rate allows. */
public record Bandwidth(int rate, Direction direction) implements TunnelEffect {
  private static final int PIECES_PER_SECOND = 50;
  private static final Param<Integer> RATE =
      Param.of("rate", text -> Units.size(text.replaceFirst("/s$", ""), 1, 1 << 30));

  public static final FaultKind KIND =
      new FaultKind(
          "bandwidth",
          "Limits each tunnel to this many bytes a second, each way.",
          "bandwidth rate=16KiB",
          List.of(RATE, Param.DIRECTION),
          args -> new Bandwidth(args.require(RATE, "16KiB"), FaultKeys.direction(args)));

  @Override
  public Valve newValve(Valve.Pipe pipe) {
    int piece = Math.max(1, rate / PIECES_PER_SECOND);
    return new PacingValve(pipe, piece, Math.max(Valve.SMALL_WINDOW, piece)) {
      private long busyUntil = System.nanoTime();

      @Override
      long due(long arrived, int size) {
        if (size > 0) {
          pipe.strike("throttles the stream");
        }
        // Counting from when the last piece was due keeps late timers from lowering the rate.
        busyUntil += Math.max(0, arrived - busyUntil) + size * 1_000_000_000L / rate;
        return busyUntil;
      }
    };
  }
}
