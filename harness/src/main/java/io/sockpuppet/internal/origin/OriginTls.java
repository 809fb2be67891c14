package io.sockpuppet.internal.origin;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.Future;
import io.sockpuppet.internal.dial.Caller;
import io.sockpuppet.internal.net.Workers;
import io.sockpuppet.internal.tls.ClientHello;
import io.sockpuppet.internal.tls.TlsCodec;
import io.sockpuppet.internal.tls.TlsServer;
import io.sockpuppet.tls.CertificateDefect;
import io.sockpuppet.tls.Identity;
import io.sockpuppet.tls.TestCa;
import java.io.ByteArrayOutputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An origin's TLS. An issued certificate is for the host that the client asked the proxy for: one
 * that followed the SNI would hide a client that sends the wrong name.
 */
final class OriginTls {
  /** Always TLS, with an issued certificate. */
  static final OriginTls ISSUED = new OriginTls(null, false);

  /** The same for a client that begins with a TLS record, and no TLS for any other. */
  static final OriginTls OPTIONAL = new OriginTls(null, true);

  private static final int MOST_CERTIFICATES = 256;
  private static final List<String> ALPN = List.of("http/1.1");
  private static final Map<String, TlsServer> BY_HOST = new LinkedHashMap<>();

  private final @Nullable TlsServer own;
  private final boolean optional;

  private OriginTls(@Nullable TlsServer own, boolean optional) {
    this.own = own;
    this.optional = optional;
  }

  static OriginTls with(Identity identity) {
    return new OriginTls(new TlsServer(requireNonNull(identity, "identity"), ALPN), false);
  }

  /** Does the handshake, and then runs {@code serve}. Called on the channel's loop. */
  void accept(Channel channel, VisitLog visit, Runnable serve) {
    channel.pipeline().addLast(new CertificateWait(visit, serve));
  }

  boolean hasText() {
    return own == null && !optional;
  }

  @Override
  public String toString() {
    return optional ? "" : " tls=true";
  }

  private TlsServer serverFor(@Nullable Caller caller) {
    if (own != null) {
      return own;
    }
    synchronized (BY_HOST) {
      if (BY_HOST.size() > MOST_CERTIFICATES) {
        BY_HOST.remove(BY_HOST.keySet().iterator().next());
      }
      return BY_HOST.computeIfAbsent(
          caller == null ? "localhost" : caller.target().host(),
          host -> new TlsServer(identityFor(host), ALPN));
    }
  }

  /**
   * A client that checks no name is served even if no certificate can hold the one it asked for.
   */
  private static Identity identityFor(String host) {
    try {
      return host.equals("localhost") ? TestCa.issue(host, "127.0.0.1") : TestCa.issue(host);
    } catch (IllegalArgumentException impossibleName) {
      return TestCa.issue(CertificateDefect.MISNAMED);
    }
  }

  /** Holds the client's first bytes while a worker makes the certificate. */
  private final class CertificateWait extends ChannelInboundHandlerAdapter {
    private final VisitLog visit;
    private final Runnable serve;
    private final ByteArrayOutputStream held = new ByteArrayOutputStream();
    private boolean ended;

    CertificateWait(VisitLog visit, Runnable serve) {
      this.visit = visit;
      this.serve = serve;
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
      byte[] bytes = ByteBufUtil.getBytes((ByteBuf) message);
      ReferenceCountUtil.release(message);
      boolean first = held.size() == 0 && bytes.length > 0;
      held.writeBytes(bytes);
      if (first && optional && bytes[0] != ClientHello.HANDSHAKE_RECORD) {
        serve.run();
        open(ctx);
      } else if (first) {
        ctx.channel().config().setAutoRead(false);
        Future<TlsServer> server =
            Workers.call(ctx.channel().eventLoop(), () -> serverFor(visit.caller()));
        server.addListener(done -> secure(ctx, server));
      }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
      if (event instanceof ChannelInputShutdownEvent) {
        ended = true;
        if (held.size() == 0) {
          ctx.close();
        }
      }
    }

    private void secure(ChannelHandlerContext ctx, Future<TlsServer> server) {
      if (!server.isSuccess()) {
        visit.fail(server.cause());
        ctx.close();
      } else if (ctx.channel().isOpen()) {
        ctx.pipeline().addLast(server.getNow().handler(new Handshake(ctx.channel())));
        ctx.channel().config().setAutoRead(true);
        open(ctx);
      }
    }

    private void open(ChannelHandlerContext ctx) {
      ctx.fireChannelRead(Unpooled.wrappedBuffer(held.toByteArray())).fireChannelReadComplete();
      if (ended) {
        ctx.fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
      }
      if (!ctx.isRemoved()) {
        ctx.pipeline().remove(this);
      }
    }

    private final class Handshake implements TlsCodec.Observer {
      private final Channel channel;
      private boolean established;

      Handshake(Channel channel) {
        this.channel = channel;
      }

      @Override
      public void detail(String key, String value) {
        visit.detail(key, value);
      }

      @Override
      public void established() {
        established = true;
        serve.run();
      }

      @Override
      public void failed(String reason) {
        visit.detail("tls.error", reason);
        // Why a connection was lost, the transcript says already.
        if (channel.isActive()) {
          Transcripts.note(
              visit,
              (established ? "the origin's TLS failed: " : "the origin's TLS handshake failed: ")
                  + reason);
        }
      }
    }
  }
}
