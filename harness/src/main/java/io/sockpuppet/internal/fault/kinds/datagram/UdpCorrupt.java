package io.sockpuppet.internal.fault.kinds.datagram;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.DatagramEffect;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.kinds.BitFlip;
import io.sockpuppet.internal.fault.kinds.Keys;
import java.util.SplittableRandom;

/** {@code udp-corrupt}: flips one bit of the payload. An empty datagram has none, and passes. */
public record UdpCorrupt(DatagramPicker cadence, Direction direction) implements DatagramEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "udp-corrupt",
          "Flips one bit in the payload of datagrams.",
          "udp-corrupt every=3",
          DatagramPicker.keysAfter(),
          args -> new UdpCorrupt(DatagramPicker.of(args), Keys.direction(args)));

  @Override
  public Lane newLane(SplittableRandom random) {
    return new Lane(
        cadence.picker(random).and(parcel -> parcel.payload().length > 0),
        parcel ->
            BitFlip.apply(
                parcel.payload(),
                random.nextInt(parcel.payload().length),
                parcel.direction(),
                random));
  }
}
