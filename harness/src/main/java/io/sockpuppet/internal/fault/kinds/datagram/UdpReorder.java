package io.sockpuppet.internal.fault.kinds.datagram;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.DatagramEffect;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.PendingDatagram;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.function.Predicate;

/** {@code udp-reorder}: holds a datagram until the next has passed, or for a time if none comes. */
public record UdpReorder(Duration patience, DatagramPicker picker, Direction direction)
    implements DatagramEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "udp-reorder",
          "Lets the next datagram overtake.",
          "udp-reorder direction=up",
          DatagramPicker.keysAfter(FaultKeys.FOR),
          args ->
              new UdpReorder(
                  args.get(FaultKeys.FOR, Duration.ofMillis(500)),
                  DatagramPicker.of(args),
                  FaultKeys.direction(args)));

  @Override
  public Lane newLane(SplittableRandom random) {
    return new Lane(
        picker.picksAll() ? new EveryOther() : picker.start(random),
        datagram -> datagram.givesWay = patience);
  }

  /** If all gave way, none would overtake. */
  private final class EveryOther implements Predicate<PendingDatagram> {
    private long overtaker;

    @Override
    public boolean test(PendingDatagram datagram) {
      // Swapping the same pairs on the way back would undo the fault behind an echo.
      boolean outOfStep =
          direction == Direction.BOTH
              && datagram.direction() == Direction.DOWN
              && datagram.number() == 1;
      if (outOfStep || datagram.number() == overtaker) {
        return false;
      }
      overtaker = datagram.number() + 1;
      return true;
    }
  }
}
