package io.sockpuppet.internal.protocol.trojan;

import io.sockpuppet.Bytes;
import io.sockpuppet.Direction;
import io.sockpuppet.Protocol;
import io.sockpuppet.Target;
import io.sockpuppet.internal.dial.Refusal;
import io.sockpuppet.internal.net.IdleLimit;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.protocol.Attempt;
import io.sockpuppet.internal.protocol.Request;
import io.sockpuppet.internal.protocol.Session;
import io.sockpuppet.internal.protocol.trojan.TrojanMessages.Frame;
import io.sockpuppet.internal.record.Packet;
import io.sockpuppet.internal.relay.AnswerSource;
import io.sockpuppet.internal.relay.DatagramRelay;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.SocksAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.List;

/** UDP ASSOCIATE: datagrams travel as frames on the connection, for as long as that lasts. */
record FramedAssociation(Session session) implements DatagramRelay.Client {
  void open(Request request) {
    Link link = session.link();
    DatagramRelay.Owner owner =
        new DatagramRelay.Owner(Protocol.TROJAN, request.attempt().log().username(), session.log());
    try {
      DatagramRelay relay = session.context().associate(link.channel().eventLoop(), owner, this);
      link.channel().closeFuture().addListener(closed -> relay.close());
      IdleLimit.alsoWatch(link.channel(), relay::idleTime);
      request.grant(SocksAddress.NONE, () -> read(request.attempt(), relay));
    } catch (Refusal refusal) {
      request.fail(refusal);
    }
  }

  private void read(Attempt attempt, DatagramRelay relay) {
    Link link = session.link();
    Parsed<Frame> parsed = link.peek(Frame::read, Integer.MAX_VALUE);
    while (parsed instanceof Parsed.Complete<Frame> frame) {
      byte[] whole = link.take(frame.bytes().size());
      relay.fromClient(frame.value().target(), frame.value().payload().toByteArray(), whole);
      parsed = link.peek(Frame::read, Integer.MAX_VALUE);
    }
    if (parsed instanceof Parsed.Malformed<Frame> malformed) {
      // With one frame lost, there is no telling where the next begins.
      dropUnread(malformed.flaw().toString());
      attempt.close();
    } else if (!link.isEnded()) {
      link.await(() -> read(attempt, relay));
    } else {
      if (link.available() > 0) {
        dropUnread("the client closed in the middle of a datagram");
      }
      // One more turn of the loop lets out the datagrams that still wait for their socket.
      link.schedule(Duration.ZERO, attempt::close);
    }
  }

  private void dropUnread(String reason) {
    Bytes unread = Bytes.of(session.link().take(Frame.LARGEST_PAYLOAD));
    Packet packet =
        new Packet(
            Protocol.TROJAN,
            session.log().id(),
            Direction.UP,
            address(),
            proxyAddress(),
            null,
            Bytes.EMPTY,
            unread);
    session.context().recorder().datagram(packet, reason, List.of());
  }

  @Override
  public SocketAddress address() {
    return session.log().clientAddress();
  }

  @Override
  public SocketAddress proxyAddress() {
    return session.log().proxyAddress();
  }

  @Override
  public AnswerSource answerSource() {
    return AnswerSource.NAME.unlessSetIn(session.context().settings());
  }

  @Override
  public int room(Target source) {
    return Frame.LARGEST_PAYLOAD;
  }

  @Override
  public boolean isCongested() {
    return !session.link().channel().isWritable();
  }

  @Override
  public void send(Target source, byte[] payload) {
    session.link().send(new Frame(source, Bytes.of(payload)).write());
  }
}
