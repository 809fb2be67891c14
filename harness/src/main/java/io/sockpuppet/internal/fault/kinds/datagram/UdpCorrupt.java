package io.sockpuppet.internal.fault.kinds.datagram;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.DatagramEffect;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.kinds.BitFlip;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import java.util.SplittableRandom;

/** {@code udp-corrupt}: flips one bit of the payload. An empty datagram has none, and passes. */
public record UdpCorrupt(DatagramPicker picker, Direction direction) implements DatagramEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "udp-corrupt",
          "Flips one bit in the payload of datagrams.",
          "udp-corrupt every=3",
          DatagramPicker.keysAfter(),
          args -> new UdpCorrupt(DatagramPicker.of(args), FaultKeys.direction(args)));

  @Override
  public Lane newLane(SplittableRandom random) {
    return new Lane(
        picker.start(random).and(datagram -> datagram.payload().length > 0),
        datagram ->
            BitFlip.apply(
                datagram.payload(),
                random.nextInt(datagram.payload().length),
                datagram.direction(),
                random));
  }
}
