package io.sockpuppet.internal.protocol.passthrough;

import io.netty.channel.Channel;
import io.sockpuppet.Bytes;
import io.sockpuppet.Direction;
import io.sockpuppet.Protocol;
import io.sockpuppet.Target;
import io.sockpuppet.internal.config.CoreSettings;
import io.sockpuppet.internal.dial.Refusal;
import io.sockpuppet.internal.fault.Facts;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.fault.kinds.handshake.Refuse;
import io.sockpuppet.internal.net.EventLoops;
import io.sockpuppet.internal.net.Sockets;
import io.sockpuppet.internal.protocol.ProxyContext;
import io.sockpuppet.internal.record.Packet;
import io.sockpuppet.internal.relay.DatagramRelay;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The UDP side of a port. Each sender has an association. It belongs to the socket's loop. */
final class UdpForwarder {
  private final ProxyContext context;
  private final Channel socket;
  private final SocketAddress port;
  private final Target target;
  private final Map<InetSocketAddress, DatagramRelay> relays = new HashMap<>();

  private UdpForwarder(ProxyContext context, Channel socket, Target target) {
    this.context = context;
    this.socket = socket;
    this.port = socket.localAddress();
    this.target = target;
  }

  static UdpForwarder serve(ProxyContext context, Channel socket, Target target) {
    UdpForwarder forwarder = new UdpForwarder(context, socket, target);
    socket.closeFuture().addListener(closed -> forwarder.closeAll());
    Sockets.onDatagram(socket, forwarder::receive, context.recorder()::error);
    return forwarder;
  }

  /** Ends all associations. Not for a loop. */
  void reset() {
    EventLoops.await(socket.eventLoop().submit(this::closeAll));
  }

  private void closeAll() {
    List.copyOf(relays.values()).forEach(DatagramRelay::close);
  }

  private void receive(InetSocketAddress sender, byte[] payload) {
    DatagramRelay relay = relays.get(sender);
    if (relay == null) {
      // Opening an association is the counterpart of a connection, so the refusals apply to it.
      Plan plan =
          context
              .faults()
              .plan(new Facts(Protocol.PASSTHROUGH, null, target), Refuse.class::isInstance);
      if (plan.refuses()) {
        drop(sender, payload, plan.failure().label(), plan.faults());
        return;
      }
      try {
        relay = associate(sender);
      } catch (Refusal refusal) {
        drop(sender, payload, refusal.reason(), List.of());
        return;
      }
    }
    relay.fromClient(target, payload, payload);
  }

  private DatagramRelay associate(InetSocketAddress sender) throws Refusal {
    DatagramRelay relay =
        context.associate(
            socket.eventLoop(),
            new DatagramRelay.Owner(Protocol.PASSTHROUGH, null, null),
            new Sender(socket, sender, port));
    relays.put(sender, relay);
    relay.onClose(() -> relays.remove(sender));
    relay.closeWhenIdleFor(context.settings().get(CoreSettings.IDLE_TIME));
    return relay;
  }

  private void drop(InetSocketAddress sender, byte[] payload, String reason, List<String> faults) {
    Bytes bytes = Bytes.of(payload);
    context
        .recorder()
        .datagram(
            new Packet(Protocol.PASSTHROUGH, 0, Direction.UP, sender, port, target, bytes, bytes),
            reason,
            faults);
  }

  private record Sender(Channel socket, InetSocketAddress address, SocketAddress proxyAddress)
      implements DatagramRelay.Client {
    @Override
    public int room(Target source) {
      return DatagramRelay.largestFor(address);
    }

    @Override
    public void send(Target source, byte[] payload) {
      Sockets.send(socket, payload, address);
    }
  }
}
