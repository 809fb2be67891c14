package io.sockpuppet.internal.fault.kinds.datagram;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.DatagramEffect;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import java.util.SplittableRandom;

/** {@code udp-loss}: drops datagrams by chance or by count. */
public record UdpLoss(DatagramPicker picker, Direction direction) implements DatagramEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "udp-loss",
          "Drops datagrams.",
          "udp-loss rate=0.3 seed=7",
          DatagramPicker.keysAfter(),
          args -> new UdpLoss(DatagramPicker.of(args), FaultKeys.direction(args)));

  @Override
  public Lane newLane(SplittableRandom random) {
    return new Lane(picker.start(random), datagram -> datagram.dropReason = "lost");
  }
}
