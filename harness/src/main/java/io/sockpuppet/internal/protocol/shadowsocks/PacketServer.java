package io.sockpuppet.internal.protocol.shadowsocks;

import io.netty.channel.Channel;
import io.netty.util.concurrent.Future;
import io.sockpuppet.Bytes;
import io.sockpuppet.Direction;
import io.sockpuppet.Protocol;
import io.sockpuppet.Stage;
import io.sockpuppet.Target;
import io.sockpuppet.internal.config.CoreSettings;
import io.sockpuppet.internal.dial.Refusal;
import io.sockpuppet.internal.fault.Facts;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.fault.kinds.handshake.Refuse;
import io.sockpuppet.internal.net.EventLoops;
import io.sockpuppet.internal.net.Sockets;
import io.sockpuppet.internal.protocol.ProxyContext;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Key;
import io.sockpuppet.internal.protocol.shadowsocks.replay.PacketWindow;
import io.sockpuppet.internal.protocol.shadowsocks.replay.SaltHistory;
import io.sockpuppet.internal.protocol.shadowsocks.replay.Timestamps;
import io.sockpuppet.internal.protocol.shadowsocks.udp.ClientPacket;
import io.sockpuppet.internal.protocol.shadowsocks.udp.PacketReader;
import io.sockpuppet.internal.protocol.shadowsocks.udp.PacketWriter;
import io.sockpuppet.internal.record.Packet;
import io.sockpuppet.internal.relay.AnswerSource;
import io.sockpuppet.internal.relay.DatagramRelay;
import io.sockpuppet.internal.text.Addresses;
import io.sockpuppet.internal.wire.Flaw;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The UDP side of a port. A client's first packet opens an association, which is found again by the
 * client's address or, in the 2022 edition, by its session ID. It belongs to the socket's loop.
 */
final class PacketServer {
  /** SIP022 wants a session kept for as long as a packet of it can pass the clock window. */
  private static final Duration SHORTEST_2022_LIFE = Duration.ofSeconds(61);

  private record Id(Key key, Object sessionOrAddress) {}

  private final ProxyContext context;
  private final ShadowsocksServer server;
  private final Channel socket;
  private final SocketAddress address;
  private final SaltHistory salts;
  private final Map<Id, Association> associations = new HashMap<>();

  private PacketServer(ProxyContext context, ShadowsocksServer server, Channel socket) {
    this.context = context;
    this.server = server;
    this.socket = socket;
    this.address = socket.localAddress();
    this.salts = new SaltHistory(server.clock());
  }

  static PacketServer serve(ProxyContext context, ShadowsocksServer server, Channel socket) {
    PacketServer packets = new PacketServer(context, server, socket);
    Sockets.onDatagram(socket, packets::receive, context.recorder()::error);
    socket.closeFuture().addListener(closed -> packets.forget());
    return packets;
  }

  /** Ends all associations and forgets all salts. Not for a loop. */
  void reset() {
    EventLoops.await(socket.eventLoop().submit(this::forget));
  }

  private void forget() {
    List.copyOf(associations.values()).forEach(association -> association.relay.close());
    salts.clear();
  }

  private void receive(InetSocketAddress sender, byte[] datagram) {
    ClientPacket read = PacketReader.read(server.keyring().keys(), datagram);
    if (!(read instanceof ClientPacket.Opened packet)) {
      Flaw flaw =
          server
              .keyring()
              .explain(
                  ((ClientPacket.Dropped) read).flaw(),
                  key -> PacketReader.read(List.of(key), datagram) instanceof ClientPacket.Opened);
      drop(sender, datagram, null, flaw.toString(), List.of());
      return;
    }
    ClientPacket.Ids ids = packet.ids();
    Id id = new Id(packet.key(), ids == null ? sender : ids.session());
    Association association = associations.get(id);
    PacketWindow window = association == null ? new PacketWindow() : association.window;
    String replay = ids == null ? checkSalt(packet, sender) : checkIds(ids, window);
    if (replay != null) {
      drop(sender, datagram, packet, "replay: " + replay, List.of());
      return;
    }
    if (association == null) {
      // Opening an association is the counterpart of a connection, so the refusals apply to it.
      Facts facts = new Facts(Protocol.SHADOWSOCKS, userOf(packet.key()), packet.target());
      Plan plan = context.faults().plan(facts, Refuse.AUTH_FAILURE::equals);
      context
          .faults()
          .extend(plan, facts, effect -> effect instanceof Refuse && effect.stage() == Stage.REPLY);
      if (plan.refuses()) {
        drop(sender, datagram, packet, plan.failure().label(), plan.faults());
        return;
      }
      try {
        association = new Association(id, ids == null ? 0 : ids.session(), sender, window);
      } catch (Refusal refusal) {
        drop(sender, datagram, packet, refusal.reason(), List.of());
        return;
      }
      associations.put(id, association);
      association.expireIfIdle();
    }
    association.client = sender;
    association.relay.fromClient(packet.target(), packet.payload().toByteArray(), datagram);
  }

  private @Nullable String checkSalt(ClientPacket.Opened packet, InetSocketAddress sender) {
    String earlier = salts.use(packet.salt(), "a packet from " + Addresses.format(sender), false);
    return earlier == null ? null : "the salt was used before, by " + earlier;
  }

  /** The window must not move for a packet whose time is wrong. */
  private @Nullable String checkIds(ClientPacket.Ids ids, PacketWindow window) {
    String stale = Timestamps.check(ids.timestamp(), server.clock());
    return stale != null ? stale : window.use(ids.packet());
  }

  private void drop(
      InetSocketAddress sender,
      byte[] datagram,
      ClientPacket.@Nullable Opened packet,
      String reason,
      List<String> faults) {
    Packet received =
        new Packet(
            Protocol.SHADOWSOCKS,
            0,
            Direction.UP,
            sender,
            address,
            packet == null ? null : packet.target(),
            packet == null ? Bytes.EMPTY : packet.payload(),
            Bytes.of(datagram));
    context.recorder().datagram(received, reason, faults);
  }

  private static @Nullable Bytes userOf(Key key) {
    return key.user() == null ? null : Bytes.ofUtf8(key.user());
  }

  /** One client's association. */
  private final class Association implements DatagramRelay.Client {
    private final PacketWindow window;
    private final PacketWriter writer;
    private final Duration life;
    private final DatagramRelay relay;
    private InetSocketAddress client;
    private @Nullable Future<?> timer;

    Association(Id id, long session, InetSocketAddress client, PacketWindow window) throws Refusal {
      this.client = client;
      this.window = window;
      this.writer = new PacketWriter(id.key, session, server.clock(), server::random);
      Duration idle = context.settings().get(CoreSettings.IDLE_TIME);
      this.life =
          id.key.method().is2022() && idle.compareTo(SHORTEST_2022_LIFE) < 0
              ? SHORTEST_2022_LIFE
              : idle;
      this.relay =
          context.associate(
              socket.eventLoop(),
              new DatagramRelay.Owner(Protocol.SHADOWSOCKS, userOf(id.key), null),
              this);
      relay.onClose(
          () -> {
            associations.remove(id);
            if (timer != null) {
              timer.cancel(false);
            }
          });
    }

    void expireIfIdle() {
      long left = life.minus(relay.idleTime()).toNanos();
      if (left <= 0 && timer != null) {
        relay.close();
      } else {
        timer = socket.eventLoop().schedule(this::expireIfIdle, left, TimeUnit.NANOSECONDS);
      }
    }

    @Override
    public SocketAddress address() {
      return client;
    }

    @Override
    public SocketAddress proxyAddress() {
      return address;
    }

    @Override
    public AnswerSource answerSource() {
      // As shadowsocks-libev does. Some clients drop an answer that has a name.
      return AnswerSource.ADDRESS.unlessSetIn(context.settings());
    }

    @Override
    public int room(Target source) {
      return DatagramRelay.largestFor(client) - writer.overhead(source);
    }

    @Override
    public void send(Target source, byte[] payload) {
      send(source, payload, 1);
    }

    @Override
    public void send(Target source, byte[] payload, int copies) {
      byte[] sealed = writer.write(source, payload);
      for (int i = 0; i < copies; i++) {
        Sockets.send(socket, sealed, client);
      }
    }
  }
}
