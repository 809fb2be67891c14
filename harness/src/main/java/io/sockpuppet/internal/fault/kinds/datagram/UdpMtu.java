package io.sockpuppet.internal.fault.kinds.datagram;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.DatagramEffect;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.text.Text;
import java.util.List;
import java.util.SplittableRandom;

/** {@code udp-mtu size=}: drops what is larger, without a word, as a path with a small MTU does. */
public record UdpMtu(int size, Direction direction) implements DatagramEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "udp-mtu",
          "Drops datagrams whose payload is larger than this.",
          "udp-mtu size=1200",
          List.of(FaultKeys.SIZE, Param.DIRECTION),
          args -> new UdpMtu(args.require(FaultKeys.SIZE, "1200"), FaultKeys.direction(args)));

  @Override
  public Lane newLane(SplittableRandom random) {
    return new Lane(
        datagram -> datagram.payload().length > size,
        datagram -> datagram.dropReason = "larger than " + Text.count(size, "byte"));
  }
}
