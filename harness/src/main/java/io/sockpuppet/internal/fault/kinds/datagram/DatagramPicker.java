package io.sockpuppet.internal.fault.kinds.datagram;

import io.sockpuppet.internal.fault.Args;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.PendingDatagram;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;

/**
 * Which datagrams a fault picks: all, a share, or every nth. A burst is that many in a row. With
 * {@code rate=}, bursts start more rarely, so that the share is still the rate.
 */
record DatagramPicker(double rate, long every, long burst) {
  private static final Param<Long> EVERY = Param.integer("every", 1, Long.MAX_VALUE);
  private static final Param<Long> BURST = Param.integer("burst", 1, Integer.MAX_VALUE);

  /** A kind's own keys, then these, then {@code direction=}. */
  static List<Param<?>> keysAfter(Param<?>... own) {
    List<Param<?>> keys = new ArrayList<>(List.of(own));
    keys.addAll(List.of(FaultKeys.RATE, EVERY, BURST, Param.DIRECTION));
    return List.copyOf(keys);
  }

  static DatagramPicker of(Args args) {
    FaultKeys.notBoth(args, FaultKeys.RATE, EVERY);
    return new DatagramPicker(
        args.get(FaultKeys.RATE, 1.0), args.get(EVERY, 0L), args.get(BURST, 1L));
  }

  boolean picksAll() {
    return every == 1 || (every == 0 && rate == 1);
  }

  /** A fresh count, for one direction of one association. */
  Predicate<PendingDatagram> start(SplittableRandom random) {
    double startChance = rate / (burst - rate * (burst - 1));
    return new Predicate<>() {
      private long seen;
      private long burstLeft;

      @Override
      public boolean test(PendingDatagram datagram) {
        seen++;
        if (every > 0 ? seen % every == 0 : burstLeft == 0 && random.nextDouble() < startChance) {
          burstLeft = burst;
        }
        boolean picked = burstLeft > 0;
        burstLeft -= picked ? 1 : 0;
        return picked;
      }
    };
  }
}
