package io.sockpuppet.internal.fault;

import io.sockpuppet.internal.module.Capability;
import io.sockpuppet.internal.module.Dialect;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** An effect on datagrams. It sees their payload in the clear, whatever the protocol. */
public interface DatagramEffect extends PayloadEffect {
  /**
   * Its state for one direction of one association.
   *
   * @param picks sees each matching datagram in turn, and says whether to act on it
   * @param action acts on a datagram that was picked
   */
  record Lane(Predicate<PendingDatagram> picks, Consumer<PendingDatagram> action) {}

  /** Fresh state, with its own seeded randomness. */
  Lane newLane(SplittableRandom random);

  @Override
  default boolean canHappenIn(Dialect dialect) {
    return dialect.has(Capability.DATAGRAMS);
  }
}
