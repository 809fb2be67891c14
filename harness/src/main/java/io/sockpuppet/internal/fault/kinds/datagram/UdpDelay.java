package io.sockpuppet.internal.fault.kinds.datagram;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.DatagramEffect;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.kinds.JitteredDelay;
import io.sockpuppet.internal.fault.kinds.Keys;
import java.util.SplittableRandom;

/** {@code udp-delay for= jitter=}: each datagram is late by its own time, so jitter reorders. */
public record UdpDelay(JitteredDelay lag, DatagramPicker cadence, Direction direction)
    implements DatagramEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "udp-delay",
          "Delays datagrams. Jitter can change their order.",
          "udp-delay for=50ms jitter=20ms",
          DatagramPicker.keysAfter(Keys.FOR, Keys.JITTER),
          args ->
              new UdpDelay(JitteredDelay.of(args), DatagramPicker.of(args), Keys.direction(args)));

  @Override
  public Lane newLane(SplittableRandom random) {
    return new Lane(
        cadence.picker(random), parcel -> parcel.delay = parcel.delay.plusNanos(lag.draw(random)));
  }
}
