package io.sockpuppet.internal.fault.kinds.datagram;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.DatagramEffect;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import java.util.SplittableRandom;

/** {@code udp-duplicate}: sends a datagram once more. Several such faults add a copy each. */
public record UdpDuplicate(DatagramPicker picker, Direction direction) implements DatagramEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "udp-duplicate",
          "Sends datagrams twice.",
          "udp-duplicate direction=down",
          DatagramPicker.keysAfter(),
          args -> new UdpDuplicate(DatagramPicker.of(args), FaultKeys.direction(args)));

  @Override
  public Lane newLane(SplittableRandom random) {
    return new Lane(picker.start(random), datagram -> datagram.copies++);
  }
}
