package io.sockpuppet.internal.fault.kinds.tunnel;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.Args;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.TunnelEffect;
import io.sockpuppet.internal.fault.Valve;
import io.sockpuppet.internal.fault.kinds.BitFlip;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.text.Units;
import java.util.List;
import java.util.SplittableRandom;

/**
 * {@code corrupt}: flips a bit in one byte, in every nth, or in a share of them. Which bytes
 * depends only on their place in the stream, never on where a read ended.
 */
public record Corrupt(long after, long every, double rate, Direction direction)
    implements TunnelEffect {
  private static final Param<Long> AFTER = Param.of("after", Units::size);
  private static final Param<Integer> EVERY = FaultKeys.size("every", 1);

  public static final FaultKind KIND =
      new FaultKind(
          "corrupt",
          "Flips a bit in one byte of the stream, in every nth, or in a share of them.",
          "corrupt after=100 direction=down",
          List.of(AFTER, EVERY, FaultKeys.RATE, Param.DIRECTION),
          Corrupt::of);

  private static Corrupt of(Args args) {
    FaultKeys.notBoth(args, FaultKeys.RATE, EVERY);
    return new Corrupt(
        args.get(AFTER, 0L),
        args.get(EVERY, 0),
        args.get(FaultKeys.RATE, -1.0),
        FaultKeys.direction(args));
  }

  @Override
  public Valve newValve(Valve.Pipe pipe) {
    return new Valve(pipe) {
      private long seen;

      @Override
      public void bytes(byte[] bytes) {
        for (int i = 0; i < bytes.length; i++) {
          if (++seen > after && picks(seen - after, pipe.random())) {
            pipe.strike(
                "corrupts byte "
                    + seen
                    + (every > 0 || rate >= 0 ? ", and more," : "")
                    + " of the stream");
            BitFlip.apply(bytes, i, pipe.direction(), pipe.random());
          }
        }
        pipe.pass(bytes);
      }
    };
  }

  private boolean picks(long number, SplittableRandom random) {
    return every > 0 ? number % every == 0 : rate >= 0 ? random.nextDouble() < rate : number == 1;
  }
}
