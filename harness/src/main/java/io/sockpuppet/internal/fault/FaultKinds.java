package io.sockpuppet.internal.fault;

import io.sockpuppet.internal.fault.kinds.datagram.UdpCorrupt;
import io.sockpuppet.internal.fault.kinds.datagram.UdpDelay;
import io.sockpuppet.internal.fault.kinds.datagram.UdpDuplicate;
import io.sockpuppet.internal.fault.kinds.datagram.UdpLoss;
import io.sockpuppet.internal.fault.kinds.datagram.UdpMtu;
import io.sockpuppet.internal.fault.kinds.datagram.UdpReorder;
import io.sockpuppet.internal.fault.kinds.handshake.BoundAddress;
import io.sockpuppet.internal.fault.kinds.handshake.Coalesce;
import io.sockpuppet.internal.fault.kinds.handshake.Delay;
import io.sockpuppet.internal.fault.kinds.handshake.ForceMethod;
import io.sockpuppet.internal.fault.kinds.handshake.HangUp;
import io.sockpuppet.internal.fault.kinds.handshake.HttpReplyShape;
import io.sockpuppet.internal.fault.kinds.handshake.Raw;
import io.sockpuppet.internal.fault.kinds.handshake.Refuse;
import io.sockpuppet.internal.fault.kinds.handshake.ReplyCode;
import io.sockpuppet.internal.fault.kinds.handshake.Split;
import io.sockpuppet.internal.fault.kinds.handshake.Stall;
import io.sockpuppet.internal.fault.kinds.handshake.Truncate;
import io.sockpuppet.internal.fault.kinds.tunnel.Bandwidth;
import io.sockpuppet.internal.fault.kinds.tunnel.Batch;
import io.sockpuppet.internal.fault.kinds.tunnel.Blackhole;
import io.sockpuppet.internal.fault.kinds.tunnel.Corrupt;
import io.sockpuppet.internal.fault.kinds.tunnel.Cut;
import io.sockpuppet.internal.fault.kinds.tunnel.Latency;
import io.sockpuppet.internal.fault.kinds.tunnel.Slice;
import io.sockpuppet.internal.fault.kinds.tunnel.SlowClose;
import io.sockpuppet.internal.protocol.http.h2.StreamFault;
import io.sockpuppet.internal.protocol.shadowsocks.fault.ResponseFaults;
import io.sockpuppet.internal.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The vocabulary. A new kind of fault is one class and one line here. */
public final class FaultKinds {
  /** Every kind, in the order of the docs. */
  public static final List<FaultKind> ALL =
      Stream.of(
              Refuse.KINDS,
              List.of(ReplyCode.KIND, Stall.KIND, Delay.KIND),
              HangUp.KINDS,
              List.of(Truncate.KIND, Split.KIND, Raw.KIND),
              List.of(Coalesce.KIND, BoundAddress.KIND, ForceMethod.KIND, HttpReplyShape.KIND),
              List.of(Latency.KIND, Bandwidth.KIND, Slice.KIND, Batch.KIND, Cut.KIND),
              List.of(Blackhole.KIND, Corrupt.KIND, SlowClose.KIND),
              List.of(UdpLoss.KIND, UdpDuplicate.KIND, UdpReorder.KIND),
              List.of(UdpDelay.KIND, UdpCorrupt.KIND, UdpMtu.KIND),
              ResponseFaults.KINDS,
              StreamFault.KINDS)
          .flatMap(List::stream)
          .toList();

  private FaultKinds() {}

  /** The kind of that name, or an {@link IllegalArgumentException} that says which may be meant. */
  public static FaultKind named(String name) {
    return find(Text.word(name))
        .orElseThrow(() -> new IllegalArgumentException(explainUnknown(name)));
  }

  private static Optional<FaultKind> find(String word) {
    return ALL.stream().filter(kind -> kind.name().equals(word)).findFirst();
  }

  private static String explainUnknown(String name) {
    String start = "unknown kind " + Text.quote(name);
    String first = Text.word(name).split("[=:,(]", 2)[0];
    Optional<FaultKind> joined = find(first);
    if (joined.isPresent()) {
      return start + "; a space and key=value follow the kind, as in: " + joined.get().example();
    }
    List<String> meant = meantBy(first);
    if (meant.isEmpty()) {
      return Text.unknown("kind", name, ALL.stream().map(FaultKind::name).toList());
    }
    return meant.stream()
        .map(FaultKinds::named)
        .map(kind -> " " + Text.quote(kind.name()) + ": " + kind.summary())
        .collect(Collectors.joining("", start + "; did you mean one of these?", ""));
  }

  /** The kinds for an everyday word or one of Toxiproxy's, which no spelling would suggest. */
  private static List<String> meantBy(String word) {
    return switch (word) {
      case "timeout", "time-out", "timed-out", "hang", "freeze" ->
          List.of("stall", "ttl-expired", "blackhole");
      case "slow", "lag", "sleep", "wait", "pause", "jitter" ->
          List.of("delay", "latency", "bandwidth");
      case "throttle", "rate", "rate-limit" -> List.of("bandwidth", "slice");
      case "drop", "loss", "packet-loss" -> List.of("close", "blackhole", "udp-loss");
      case "disconnect", "abort", "rst", "reset-peer", "limit-data", "down" ->
          List.of("close", "reset", "cut");
      case "deny", "denied", "block", "forbidden", "reject" -> List.of("not-allowed", "refused");
      case "error", "fail", "status" -> List.of("general-failure", "reply", "http-reply");
      default -> word.matches("\\d{1,3}") ? List.of("reply", "http-reply") : List.of();
    };
  }
}
