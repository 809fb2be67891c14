package io.sockpuppet.fuzz;

import static io.sockpuppet.fuzz.Laws.require;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.sockpuppet.Bytes;
import io.sockpuppet.internal.config.Settings;
import io.sockpuppet.internal.net.Ending;
import io.sockpuppet.internal.record.Recorder;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;

/** The records that follow an obfs-tls opening, against a model that sees them all at once. */
final class ObfsStream {
  /** The size of the ClientHello's payload, which comes first and has no header. */
  private static final int FIRST = 2;

  private static final SocketAddress ADDRESS = new InetSocketAddress("127.0.0.1", 1);

  private record Read(Bytes payload, boolean reset) {}

  private ObfsStream() {}

  static void check(byte[] bytes) {
    Read expected = model(Unpooled.wrappedBuffer(bytes));
    for (List<byte[]> pieces : List.of(List.of(bytes), Laws.pieces(bytes))) {
      Read read = read(pieces);
      require(read.equals(expected), "records are read as the model reads them", read, expected);
    }
  }

  private static Read read(List<byte[]> pieces) {
    Recorder recorder = new Recorder(new Settings(List.of()), List::of);
    Object log = recorder.accept(ADDRESS, ADDRESS);
    EmbeddedChannel channel =
        new EmbeddedChannel(
            (ChannelHandler) Hidden.make("transport.ObfsRecords", FIRST, new byte[0], log));
    List<ByteBuf> buffers =
        pieces.stream().map(piece -> Unpooled.buffer().writeBytes(piece)).toList();
    buffers.forEach(channel::writeInbound);
    channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
    channel.checkException();
    ByteArrayOutputStream payload = new ByteArrayOutputStream();
    for (ByteBuf part = channel.readInbound(); part != null; part = channel.readInbound()) {
      payload.writeBytes(ByteBufUtil.getBytes(part));
      part.release();
    }
    require(buffers.stream().allMatch(in -> in.refCnt() == 0), "every buffer is released");
    boolean reset = channel.readOutbound() == Ending.RESET;
    require(!channel.finish(), "nothing is sent but one reset");
    return new Read(Bytes.of(payload.toByteArray()), reset);
  }

  /** {@code | 17 03 03 | length: 2, at most 16 KiB | payload |}. */
  private static Read model(ByteBuf in) {
    ByteBuf out = Unpooled.buffer();
    int size = FIRST;
    while (in.readableBytes() >= size + 5) {
      out.writeBytes(in, size);
      int start = in.readMedium();
      size = in.readUnsignedShort();
      if (start != 0x170303 || size > 16384) {
        return new Read(Bytes.of(ByteBufUtil.getBytes(out)), true);
      }
    }
    boolean cut = in.readableBytes() != size;
    out.writeBytes(in, Math.min(size, in.readableBytes()));
    return new Read(Bytes.of(ByteBufUtil.getBytes(out)), cut);
  }
}
