package io.sockpuppet.internal.origin;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;

/** Records what passes between TLS and an origin's service: all that comes, and its challenges. */
final class VisitTap extends ChannelDuplexHandler {
  private static final int STATUS_OFFSET = "HTTP/1.1 ".length();

  private final VisitLog visit;
  private int refusals;

  VisitTap(VisitLog visit) {
    this.visit = visit;
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object bytes) {
    visit.received((ByteBuf) bytes);
    ctx.fireChannelRead(bytes);
  }

  @Override
  public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
    if (message instanceof ByteBuf bytes && isRefusal(bytes)) {
      NtlmChallenges.note(visit, ++refusals, bytes);
    }
    ctx.write(message, promise);
  }

  /** Whether the bytes begin like an HTTP response with a status from 400 to 499. */
  private static boolean isRefusal(ByteBuf bytes) {
    return bytes.readableBytes() > STATUS_OFFSET
        && bytes.getByte(bytes.readerIndex()) == 'H'
        && bytes.getByte(bytes.readerIndex() + STATUS_OFFSET) == '4';
  }
}
