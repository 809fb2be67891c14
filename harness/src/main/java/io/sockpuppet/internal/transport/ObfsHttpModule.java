package io.sockpuppet.internal.transport;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.sockpuppet.Bytes;
import io.sockpuppet.internal.config.ProxyConfig;
import io.sockpuppet.internal.protocol.SniffedProtocol;
import io.sockpuppet.internal.record.ConnectionLog;
import io.sockpuppet.internal.wire.Flaw;
import io.sockpuppet.internal.wire.http.HttpHead;
import io.sockpuppet.recording.Party;
import io.sockpuppet.recording.Problem;
import java.util.List;

/**
 * {@code +obfs-http}: simple-obfs's disguise as a WebSocket. One HTTP head goes each way, and bare
 * bytes follow, with no frames.
 */
public final class ObfsHttpModule implements TransportModule {
  @Override
  public Layer layer() {
    return Layer.OUTERMOST;
  }

  @Override
  public Transport create(ProxyConfig config, List<String> alpn) {
    return (session, then) -> {
      TransportHandshake handshake = new TransportHandshake(session, "obfs-http");
      handshake.begin(
          SniffedProtocol.HTTP,
          () ->
              handshake.read(
                  HttpHead::read,
                  HttpHead::meaning,
                  head -> {
                    session.log().detail("obfs.host", head.header("host"));
                    if (head.lists("upgrade", "websocket")) {
                      handshake.done();
                      session
                          .link()
                          .addCodec(
                              new Answer(
                                  UpgradeAnswers.switchingProtocols(head, ""), session.log()));
                      then.run();
                    } else {
                      Flaw flaw =
                          handshake.flaw(
                              Problem.Kind.WRONG_PROTOCOL,
                              "the client speaks HTTP, but this port speaks obfs-http");
                      handshake.refuse(flaw, UpgradeAnswers.refusal("400 Bad Request", "", flaw));
                    }
                  }));
    };
  }

  /** Puts the answer in front of the first payload, which is where obfs-server has it. */
  private static final class Answer extends ChannelDuplexHandler {
    private final byte[] head;
    private final ConnectionLog log;

    Answer(byte[] head, ConnectionLog log) {
      this.head = head;
      this.log = log;
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
      if (message instanceof ByteBuf bytes && bytes.isReadable()) {
        log.message(Party.PROXY, Bytes.of(head), List.of(), List.of(), "101 Switching Protocols");
        ctx.write(Unpooled.wrappedBuffer(head));
        ctx.pipeline().remove(this);
      }
      ctx.write(message, promise);
    }
  }
}
