package io.sockpuppet.internal.fault.kinds.datagram;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.DatagramEffect;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.fault.kinds.JitteredDelay;
import java.util.SplittableRandom;

/** {@code udp-delay for= jitter=}: each datagram is late by its own time, so jitter reorders. */
public record UdpDelay(JitteredDelay delay, DatagramPicker picker, Direction direction)
    implements DatagramEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "udp-delay",
          "Delays datagrams. Jitter can change their order.",
          "udp-delay for=50ms jitter=20ms",
          DatagramPicker.keysAfter(FaultKeys.FOR, FaultKeys.JITTER),
          args ->
              new UdpDelay(
                  JitteredDelay.of(args), DatagramPicker.of(args), FaultKeys.direction(args)));

  @Override
  public Lane newLane(SplittableRandom random) {
    return new Lane(
        picker.start(random),
        datagram -> datagram.delay = datagram.delay.plusNanos(delay.draw(random)));
  }
}
