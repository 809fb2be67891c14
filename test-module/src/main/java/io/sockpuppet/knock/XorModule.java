package io.sockpuppet.knock;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.sockpuppet.Bytes;
import io.sockpuppet.internal.config.ProxyConfig;
import io.sockpuppet.internal.config.Setting;
import io.sockpuppet.internal.dial.Hop;
import io.sockpuppet.internal.dial.Tunneler;
import io.sockpuppet.internal.transport.Transport;
import io.sockpuppet.internal.transport.TransportModule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code +xor}: each byte, in both directions, is XORed with the first byte of a key. */
final class XorModule implements TransportModule {
  private static final Setting<Bytes> KEY = Setting.secret("xor-key");

  @Override
  public Layer layer() {
    return Layer.ENCRYPTION;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(KEY);
  }

  @Override
  public List<String> clientOptions() {
    return List.of(KEY.name());
  }

  @Override
  public Transport create(ProxyConfig config, List<String> alpn) {
    byte mask = maskOf(config.settings().find(KEY));
    return (session, then) -> {
      session.link().addCodec(new Codec(mask));
      then.run();
    };
  }

  @Override
  public Tunneler client(Hop hop) {
    byte mask = maskOf(Bytes.ofUtf8(hop.options().getOrDefault(KEY.name(), "")));
    return (link, target) -> {
      link.addCodec(new Codec(mask));
      return link.channel().newSucceededFuture();
    };
  }

  private static byte maskOf(@Nullable Bytes key) {
    if (key == null || key.isEmpty()) {
      throw new IllegalArgumentException("+xor needs option xor-key");
    }
    return key.toByteArray()[0];
  }

  private static final class Codec extends ChannelDuplexHandler {
    private final byte mask;

    Codec(byte mask) {
      this.mask = mask;
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
      ctx.fireChannelRead(xor(ctx, message));
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
      ctx.write(xor(ctx, message), promise);
    }

    /** An {@code Ending} passes as it is. */
    private Object xor(ChannelHandlerContext ctx, Object message) {
      if (!(message instanceof ByteBuf in)) {
        return message;
      }
      ByteBuf out = ctx.alloc().buffer(in.readableBytes());
      while (in.isReadable()) {
        out.writeByte(in.readByte() ^ mask);
      }
      in.release();
      return out;
    }
  }
}
