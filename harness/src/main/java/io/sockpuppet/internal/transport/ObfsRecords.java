package io.sockpuppet.internal.transport;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.sockpuppet.Bytes;
import io.sockpuppet.internal.net.Ending;
import io.sockpuppet.internal.record.ConnectionLog;
import io.sockpuppet.internal.wire.Flaw;
import io.sockpuppet.recording.Party;
import io.sockpuppet.recording.Problem;
import java.util.List;

/** The records of {@link ObfsTlsModule}, after the ClientHello. */
final class ObfsRecords extends ChannelDuplexHandler {
  private static final int LARGEST = 16 << 10;
  private static final int HEADER_SIZE = 5;
  private static final int DATA = 0x17;
  private static final int HANDSHAKE = 0x16;

  /**
   * obfs-local mistakes the rest of the first record for headers, unless it has read that record at
   * once. A short one is not split on the way.
   */
  private static final int LARGEST_FIRST = 512;

  private final byte[] serverHello;
  private final ConnectionLog log;
  private boolean answered;
  private boolean failed;
  private long header;
  private int headerBytes;
  private int bodyLeft;

  /** A codec whose input starts with the payload of the ClientHello, of this size and unframed. */
  ObfsRecords(int firstSize, byte[] serverHello, ConnectionLog log) {
    this.bodyLeft = firstSize;
    this.serverHello = serverHello;
    this.log = log;
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object message) {
    ByteBuf in = (ByteBuf) message;
    while (in.isReadable() && !failed) {
      if (bodyLeft > 0) {
        int count = Math.min(bodyLeft, in.readableBytes());
        bodyLeft -= count;
        ctx.fireChannelRead(in.readRetainedSlice(count));
      } else {
        header = header << 8 | in.readUnsignedByte();
        if (++headerBytes == HEADER_SIZE) {
          beginRecord(ctx);
        }
      }
    }
    in.release();
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
    if (event instanceof ChannelInputShutdownEvent && !failed && bodyLeft + headerBytes > 0) {
      fail(ctx, Problem.Kind.TRUNCATED, "the stream ends in the middle of a record");
    }
    if (!failed) {
      ctx.fireUserEventTriggered(event);
    }
  }

  @Override
  public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
    if (!(message instanceof ByteBuf bytes) || !bytes.isReadable()) {
      ctx.write(message, promise);
      return;
    }
    ByteBuf out = ctx.alloc().buffer(serverHello.length + bytes.readableBytes() + 64);
    if (!answered) {
      answered = true;
      log.message(Party.PROXY, Bytes.of(serverHello), List.of(), List.of(), "obfs-tls ServerHello");
      writeRecord(out.writeBytes(serverHello), HANDSHAKE, bytes, LARGEST_FIRST);
    }
    while (bytes.isReadable()) {
      writeRecord(out, DATA, bytes, LARGEST);
    }
    bytes.release();
    ctx.write(out, promise);
  }

  private static void writeRecord(ByteBuf out, int type, ByteBuf bytes, int most) {
    int count = Math.min(most, bytes.readableBytes());
    out.writeByte(type).writeShort(0x0303).writeShort(count).writeBytes(bytes, count);
  }

  private void beginRecord(ChannelHandlerContext ctx) {
    bodyLeft = (int) header & 0xffff;
    if (header >> 16 != (DATA << 16 | 0x0303)) {
      fail(ctx, Problem.Kind.MALFORMED, "a record does not start with 17 03 03");
    } else if (bodyLeft > LARGEST) {
      fail(
          ctx,
          Problem.Kind.OVERSIZED,
          "a record has " + bodyLeft + " bytes, but at most " + LARGEST + " are allowed");
    }
    header = 0;
    headerBytes = 0;
  }

  private void fail(ChannelHandlerContext ctx, Problem.Kind kind, String reason) {
    failed = true;
    log.transportProblem("obfs-tls", "obfs.error", new Flaw(kind, "obfs-tls record", 0, reason));
    ctx.writeAndFlush(Ending.RESET);
  }
}
