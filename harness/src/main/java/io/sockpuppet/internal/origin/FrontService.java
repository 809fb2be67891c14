package io.sockpuppet.internal.origin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import io.netty.util.ReferenceCountUtil;
import io.sockpuppet.internal.net.Ending;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.net.SocketEnd;
import io.sockpuppet.internal.tls.Contexts;
import io.sockpuppet.internal.tls.TlsCodec;
import io.sockpuppet.origin.Visit;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509TrustManager;

/** Joins each connection to one of its own to the server behind a {@link Front}. */
record FrontService(Front front) implements Service {
  private static final SSLContext ANY_CERTIFICATE =
      Contexts.of(
          null, (X509TrustManager) InsecureTrustManagerFactory.INSTANCE.getTrustManagers()[0]);

  @Override
  public void serve(Channel client, VisitLog visit) {
    Front.Backend backend = front.backend(client.pipeline().get(TlsCodec.class) != null);
    Channel server = new NioSocketChannel();
    SocketEnd.install(server, new SocketEnd.Observer() {});
    if (backend.tls()) {
      SSLEngine engine = ANY_CERTIFICATE.createSSLEngine();
      engine.setUseClientMode(true);
      server.pipeline().addLast(new TlsCodec(engine, new TlsCodec.Observer() {}));
    }
    server.pipeline().addLast(new VerbatimEncoder());
    Link.install(server, visit::fail).stream(new Responses(server, client));
    client.eventLoop().register(server);
    ChannelFuture connected =
        server
            .connect(backend.address())
            .addListener(
                done -> {
                  if (!done.isSuccess() && client.isOpen()) {
                    Transcripts.note(
                        visit, front + " cannot be reached: " + done.cause().getMessage());
                    client.writeAndFlush(Ending.RESET);
                  }
                });
    client.closeFuture().addListener(closed -> SocketEnd.drop(server));
    client
        .pipeline()
        .addLast(new HttpRequestDecoder(RequestTap.limits()), new Requests(connected, visit));
  }

  @Override
  public boolean hasText() {
    return false;
  }

  @Override
  public void reset() {
    front.reset();
  }

  @Override
  public List<Visit> visitsBehind() {
    return front.directVisits();
  }

  @Override
  public String toString() {
    return front.toString();
  }

  /** Netty reads a request's target as ISO-8859-1, but would write it as UTF-8. */
  private static final class VerbatimEncoder extends HttpRequestEncoder {
    @Override
    protected void encodeInitialLine(ByteBuf out, HttpRequest request) {
      String line = request.method() + " " + request.uri() + " " + request.protocolVersion();
      out.writeCharSequence(line + "\r\n", ISO_8859_1);
    }
  }

  private static final class Requests extends ChannelInboundHandlerAdapter {
    private final ChannelFuture connected;
    private final Channel server;
    private final VisitLog visit;
    private final RequestTap tap;

    Requests(ChannelFuture connected, VisitLog visit) {
      this.connected = connected;
      this.server = connected.channel();
      this.visit = visit;
      this.tap = new RequestTap(visit);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
      tap.record((HttpObject) message);
      if (((HttpObject) message).decoderResult().isFailure()) {
        ReferenceCountUtil.release(message);
        pass(ctx, Ending.HALF_CLOSE);
        return;
      }
      if (message instanceof HttpRequest request) {
        HttpHeaders headers = request.headers().set(Front.MARK, "1");
        // After an upgrade there would be no more requests to see. Declining one is always allowed.
        headers.remove("Upgrade").remove("HTTP2-Settings");
      }
      pass(ctx, message);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
      if (event instanceof ChannelInputShutdownEvent) {
        pass(ctx, Ending.HALF_CLOSE);
      }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
      server.config().setAutoRead(ctx.channel().isWritable());
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
      visit.fail(cause);
      SocketEnd.drop(ctx.channel());
    }

    /** Listeners run in the order added, so messages keep theirs while the connect is under way. */
    private void pass(ChannelHandlerContext ctx, Object message) {
      connected.addListener(
          done -> {
            server.writeAndFlush(message);
            ctx.channel().config().setAutoRead(server.isWritable() || !server.isActive());
          });
    }
  }

  private static final class Responses implements Link.Sink {
    private final Channel server;
    private final Channel client;
    private Ending ending = Ending.RESET;

    Responses(Channel server, Channel client) {
      this.server = server;
      this.client = client;
    }

    @Override
    public void data(ByteBuf bytes) {
      client.writeAndFlush(bytes);
    }

    @Override
    public void writabilityChanged() {
      client.config().setAutoRead(server.isWritable() || !server.isActive());
    }

    @Override
    public void ended() {
      ending = Ending.CLOSE;
      client.writeAndFlush(ending);
    }

    @Override
    public void closed() {
      client.writeAndFlush(ending);
    }
  }
}
