package io.sockpuppet.internal.relay;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.ActiveFault;
import io.sockpuppet.internal.fault.DatagramEffect;
import io.sockpuppet.internal.fault.Facts;
import io.sockpuppet.internal.fault.FaultSet;
import io.sockpuppet.internal.fault.PendingDatagram;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * The faults' state for one direction of one association. A fault injected later takes hold at
 * once.
 */
final class DatagramFaults {
  private record State(DatagramEffect.Lane lane, SplittableRandom dice) {}

  private final FaultSet faults;
  private final Direction direction;
  private final Map<ActiveFault, State> states = new HashMap<>();
  private long count;

  DatagramFaults(FaultSet faults, Direction direction) {
    this.faults = faults;
    this.direction = direction;
  }

  /** The next datagram, for {@link #apply}. */
  PendingDatagram next(byte[] payload) {
    return new PendingDatagram(direction, ++count, payload);
  }

  /** Lets each matching fault write on the datagram, and returns those that did. */
  List<String> apply(PendingDatagram datagram, Facts facts) {
    List<String> hitBy = new ArrayList<>(0);
    for (ActiveFault fault : faults.active()) {
      if (datagram.dropReason == null
          && fault.effect() instanceof DatagramEffect effect
          && effect.acts(direction)) {
        State state = stateOf(fault, effect);
        if (fault.claim(facts, state.dice, () -> state.lane.picks().test(datagram))) {
          state.lane.action().accept(datagram);
          hitBy.add(fault.toString());
        }
      }
    }
    return hitBy;
  }

  private State stateOf(ActiveFault fault, DatagramEffect effect) {
    State state = states.get(fault);
    if (state == null) {
      states.keySet().removeIf(ActiveFault::isRemoved);
      SplittableRandom random = fault.nextRandom(direction);
      state = new State(effect.newLane(random), random.split());
      states.put(fault, state);
    }
    return state;
  }
}
