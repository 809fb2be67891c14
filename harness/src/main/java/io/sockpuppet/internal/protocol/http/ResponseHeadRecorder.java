package io.sockpuppet.internal.protocol.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.sockpuppet.Bytes;
import io.sockpuppet.Outcome;
import io.sockpuppet.internal.protocol.Reply;
import io.sockpuppet.internal.record.HandshakeLog;
import io.sockpuppet.recording.Party;
import java.io.ByteArrayOutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Records the head of a forwarded response as it leaves for the client. On its way through the
 * relay a tunnel fault may delay it, cut it short or change it, and the record has to say which.
 */
final class ResponseHeadRecorder extends ChannelDuplexHandler {
  private final HandshakeLog log;
  private final List<String> faults;
  private final ByteArrayOutputStream sent = new ByteArrayOutputStream(0);
  private long ahead;
  private @Nullable Reply head;

  ResponseHeadRecorder(HandshakeLog log, List<String> faults) {
    this.log = log;
    this.faults = faults;
  }

  /** This many bytes, an interim response, go out before the head. */
  void skip(int count) {
    ahead += count;
  }

  /** The head is about to enter the relay. */
  void expect(Reply reply) {
    head = reply;
  }

  /** Stops watching. A head that has not gone out by now never will. */
  void leave(Channel channel) {
    record();
    if (channel.pipeline().context(this) != null) {
      channel.pipeline().remove(this);
    }
  }

  @Override
  public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
    if (message instanceof ByteBuf bytes) {
      int skipped = (int) Math.min(ahead, bytes.readableBytes());
      ahead -= skipped;
      if (head != null) {
        int count = Math.min(head.bytes().size() - sent.size(), bytes.readableBytes() - skipped);
        sent.writeBytes(ByteBufUtil.getBytes(bytes, bytes.readerIndex() + skipped, count));
        if (sent.size() == head.bytes().size()) {
          record();
        }
      }
    } else {
      record();
    }
    ctx.write(message, promise);
  }

  @Override
  public void channelInactive(ChannelHandlerContext ctx) {
    record();
    ctx.fireChannelInactive();
  }

  private void record() {
    Reply reply = head;
    head = null;
    if (reply == null) {
      return;
    }
    Bytes bytes = Bytes.of(sent.toByteArray());
    if (bytes.equals(reply.bytes())) {
      log.message(Party.PROXY, bytes, List.of(), faults, reply.meaning().toArray(new String[0]));
      log.answer(Outcome.SUCCEEDED, reply.code());
    } else {
      log.message(
          Party.PROXY,
          bytes,
          List.of(),
          faults,
          (bytes.isEmpty() ? "withheld: " : "in place of: ") + reply.meaning().get(0));
    }
    log.finish();
  }
}
