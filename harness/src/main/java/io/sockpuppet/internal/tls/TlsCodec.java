package io.sockpuppet.internal.tls;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.util.AttributeKey;
import io.netty.util.ReferenceCountUtil;
import io.sockpuppet.Bytes;
import io.sockpuppet.internal.net.Ending;
import io.sockpuppet.internal.wire.Flaw;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import io.sockpuppet.recording.Problem;
import java.io.ByteArrayOutputStream;
import java.util.Map;
import java.util.function.Function;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * TLS that looks like a socket from behind: {@code close_notify} stands for a FIN in each
 * direction, and a failure is told to an observer instead of being thrown. It is three handlers:
 * this one, a {@link TlsLayer}, and {@link Inside}.
 */
public final class TlsCodec extends ChannelDuplexHandler {
  /** Hears what happens, on the channel's loop. */
  public interface Observer {
    /** A fact for the record, such as {@code tls.sni}. */
    default void detail(String key, String value) {}

    /**
     * The peer's hello or a later record cannot be read, which is worse than terms that do not
     * match.
     */
    default void malformed(Flaw flaw) {}

    /** The handshake is done. No payload has been passed on yet. */
    default void established() {}

    /** The peer sent {@code close_notify}. Before TLS 1.3, that ends both directions. */
    default void peerClosed(boolean bothDirections) {}

    /** The handshake or the stream has failed, and the codec closes the connection. Called once. */
    default void failed(String reason) {}
  }

  /** The protocol that ALPN agreed on. It can be read by its name, with no TLS class loaded. */
  private static final AttributeKey<String> ALPN = AttributeKey.valueOf("sockpuppet.alpn");

  /** The alerts with which a client can give up on a handshake, from RFC 8446 section 6. */
  private static final Map<Integer, String> ALERTS =
      Map.ofEntries(
          Map.entry(10, "unexpected_message"),
          Map.entry(40, "handshake_failure"),
          Map.entry(42, "bad_certificate"),
          Map.entry(43, "unsupported_certificate"),
          Map.entry(44, "certificate_revoked"),
          Map.entry(45, "certificate_expired"),
          Map.entry(46, "certificate_unknown"),
          Map.entry(47, "illegal_parameter"),
          Map.entry(48, "unknown_ca"),
          Map.entry(49, "access_denied"),
          Map.entry(50, "decode_error"),
          Map.entry(51, "decrypt_error"),
          Map.entry(70, "protocol_version"),
          Map.entry(71, "insufficient_security"),
          Map.entry(80, "internal_error"),
          Map.entry(113, "bad_certificate_status_response"));

  /** No engine takes a larger ClientHello. */
  private static final int LONGEST_HELLO = 64 << 10;

  private static final int ALERT_SIZE = 7;
  private static final String LOST = "the connection was lost";

  private final Function<Bytes, TlsLayer> layerFor;
  private final boolean client;
  private final Observer observer;
  private ByteArrayOutputStream hello = new ByteArrayOutputStream(0);
  private @Nullable TlsLayer layer;
  private boolean established;
  private boolean halfCloses;
  private boolean failed;
  private boolean inputEnded;
  private boolean outputEnded;
  private long lastBytes;

  /** A client's codec, around an engine that has not begun. It begins once it is in a pipeline. */
  public TlsCodec(SSLEngine engine, Observer observer) {
    this(name -> new JdkTls(engine), true, observer);
  }

  /**
   * A server's codec, which chooses its layer by the name in the ClientHello. That may be empty.
   */
  TlsCodec(Function<Bytes, TlsLayer> layerFor, Observer observer) {
    this(layerFor, false, observer);
  }

  private TlsCodec(Function<Bytes, TlsLayer> layerFor, boolean client, Observer observer) {
    this.layerFor = layerFor;
    this.client = client;
    this.observer = observer;
  }

  /** The JDK's words for a peer's alert. */
  static String receivedAlert(String name) {
    return "Received fatal alert: " + name;
  }

  @Override
  public void handlerAdded(ChannelHandlerContext ctx) {
    ctx.pipeline().addAfter(ctx.name(), null, new Inside(ctx));
    if (client) {
      begin(ctx, Bytes.EMPTY);
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object message) {
    ByteBuf bytes = (ByteBuf) message;
    if (failed) {
      bytes.release();
      return;
    }
    if (!established) {
      for (int i = Math.max(bytes.readerIndex(), bytes.writerIndex() - ALERT_SIZE);
          i < bytes.writerIndex();
          i++) {
        lastBytes = lastBytes << 8 | bytes.getUnsignedByte(i);
      }
    }
    if (layer != null) {
      ctx.fireChannelRead(bytes);
      return;
    }
    hello.writeBytes(ByteBufUtil.getBytes(bytes));
    bytes.release();
    Parser<Bytes> parser = ClientHello::readServerName;
    Parsed<Bytes> parsed = parser.parse(hello.toByteArray());
    if (parsed instanceof Parsed.Complete<Bytes> name) {
      begin(ctx, name.value());
    } else if (parsed instanceof Parsed.Malformed || hello.size() > LONGEST_HELLO) {
      if (parsed instanceof Parsed.Malformed<Bytes> malformed) {
        observer.malformed(malformed.flaw());
      }
      // The engine says what is wrong, and answers with the right alert.
      begin(ctx, Bytes.EMPTY);
    }
  }

  private void begin(ChannelHandlerContext ctx, Bytes serverName) {
    layer = layerFor.apply(serverName);
    ctx.pipeline().addAfter(ctx.name(), null, layer.handler());
    byte[] held = hello.toByteArray();
    hello = new ByteArrayOutputStream(0);
    if (held.length > 0) {
      ctx.fireChannelRead(Unpooled.wrappedBuffer(held));
    }
  }

  /** Netty closes at once after an alert. With input unread, that could destroy the alert. */
  @Override
  public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
    ctx.writeAndFlush(Ending.CLOSE, promise);
  }

  private String explain(Throwable cause) {
    // 15 03 xx 00 02 02 code. OpenSSL leaves TLS 1.3's first alerts in the clear, and the JDK then
    // reports only that it cannot decrypt them.
    if (!established && (lastBytes & 0xffff00ffffff00L) == 0x15030000020200L) {
      int code = (int) lastBytes & 0xff;
      if (ALERTS.containsKey(code)) {
        return receivedAlert(ALERTS.get(code));
      }
    }
    String message = String.valueOf(cause.getMessage());
    // Netty appends the bytes in hex, and they may hold a password.
    return message.startsWith("not an SSL/TLS record") ? "the bytes are no TLS record" : message;
  }

  /** The side towards the protocol. */
  private final class Inside extends ChannelDuplexHandler {
    private final ChannelHandlerContext outside;

    Inside(ChannelHandlerContext outside) {
      this.outside = outside;
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
      if (message instanceof Ending ending) {
        if (established && !failed && !outputEnded) {
          ctx.flush();
          if (ending != Ending.RESET) {
            requireNonNull(layer).closeOutbound();
          }
        }
        outputEnded = true;
        // Whoever gives up on a handshake has its own reason on record.
        failed |= !established;
        outside.write(ending, promise);
      } else if (outputEnded || failed) {
        ReferenceCountUtil.release(message);
        promise.trySuccess();
      } else {
        ctx.write(message, promise);
      }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
      if (event instanceof SslHandshakeCompletionEvent handshake) {
        if (handshake.isSuccess()) {
          establish();
        } else {
          fail(ctx.channel().isActive() ? explain(handshake.cause()) : LOST);
        }
      } else if (event instanceof SslCloseCompletionEvent closure) {
        if (closure.isSuccess()) {
          endInput(ctx, true);
        }
      } else if (event instanceof ChannelInputShutdownEvent) {
        endInput(ctx, false);
      } else {
        ctx.fireUserEventTriggered(event);
      }
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
      if (!established) {
        fail(LOST);
      }
      ctx.fireChannelInactive();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
      Throwable inner = cause instanceof DecoderException ? cause.getCause() : cause;
      if (inner instanceof NotSslRecordException && established && !failed) {
        observer.malformed(new Flaw(Problem.Kind.MALFORMED, "TLS record", 0, explain(inner)));
      }
      if (inner instanceof SSLException) {
        fail(explain(inner));
        outside.writeAndFlush(established ? Ending.RESET : Ending.CLOSE);
      } else {
        ctx.fireExceptionCaught(cause);
      }
    }

    private void establish() {
      if (established || failed) {
        return;
      }
      established = true;
      TlsLayer.Agreement agreed = requireNonNull(layer).agreement();
      halfCloses = agreed.version().equals("TLSv1.3");
      observer.detail("tls.version", agreed.version());
      observer.detail("tls.cipher", agreed.cipher());
      String protocol = agreed.alpn();
      if (protocol != null) {
        observer.detail("tls.alpn", protocol);
        outside.channel().attr(ALPN).set(protocol);
      }
      String peer = agreed.peer();
      if (peer != null) {
        observer.detail("tls.client-certificate", peer);
      }
      observer.established();
    }

    private void endInput(ChannelHandlerContext ctx, boolean notified) {
      if (!established) {
        fail("the connection was closed");
        outside.writeAndFlush(Ending.CLOSE);
      } else if (!inputEnded && !failed) {
        inputEnded = true;
        boolean both = notified && !outputEnded && !halfCloses;
        observer.detail("tls.close-notify", Boolean.toString(notified));
        if (notified) {
          observer.peerClosed(both);
        }
        ctx.fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
        if (both) {
          write(ctx, Ending.CLOSE, ctx.newPromise());
        }
      }
    }

    private void fail(String reason) {
      if (!failed) {
        failed = true;
        observer.failed(reason);
      }
    }
  }
}
