package io.sockpuppet.internal.origin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.concurrent.Future;
import io.sockpuppet.internal.net.Ending;
import io.sockpuppet.internal.net.SocketEnd;
import io.sockpuppet.internal.net.Workers;
import io.sockpuppet.internal.text.KeyValues;
import io.sockpuppet.origin.OriginRequest;
import io.sockpuppet.origin.OriginResponse;
import io.sockpuppet.origin.Responder;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Answers HTTP/1 requests in order, one at a time on each connection. */
public final class HttpService implements Service {
  private static final OriginResponse BAD_REQUEST = closing(400, "The request is not HTTP/1.\n");
  private static final OriginResponse FAILED = closing(500, "The origin's responder threw.\n");

  private final Responder responder;
  private final @Nullable OriginResponse fixed;

  private HttpService(Responder responder, @Nullable OriginResponse fixed) {
    this.responder = responder;
    this.fixed = fixed;
  }

  /** One response for all requests. It needs no worker. */
  public static HttpService fixed(OriginResponse response) {
    return new HttpService(request -> response, response);
  }

  /** A user's responder, which runs on a worker. */
  public static HttpService asking(Responder responder) {
    return new HttpService(responder, null);
  }

  @Override
  public void serve(Channel channel, VisitLog visit) {
    channel.pipeline().addLast(new HttpServerCodec(RequestTap.limits()), new Exchanges(visit));
  }

  @Override
  public boolean hasText() {
    return fixed != null;
  }

  @Override
  public String toString() {
    if (fixed == null) {
      return "http (in Java)";
    }
    StringBuilder text = new StringBuilder("http status=" + fixed.status());
    fixed
        .headers()
        .forEach(h -> text.append(KeyValues.pair("header", h.getKey() + ": " + h.getValue())));
    return text + (fixed.body().isEmpty() ? "" : KeyValues.pair("body", fixed.body().utf8()));
  }

  private static OriginResponse closing(int status, String body) {
    return OriginResponse.of(status, body).withHeader("Connection", "close");
  }

  private static FullHttpResponse encode(OriginResponse answer) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.valueOf(answer.status()),
            Unpooled.wrappedBuffer(answer.body().toByteArray()));
    HttpHeaders headers = response.headers();
    answer.headers().forEach(header -> headers.add(header.getKey(), header.getValue()));
    if (!headers.contains("Content-Type")) {
      headers.add("Content-Type", "text/plain; charset=utf-8");
    }
    if (!headers.contains("Content-Length") && !HttpUtil.isTransferEncodingChunked(response)) {
      headers.addInt("Content-Length", answer.body().size());
    }
    return response;
  }

  private final class Exchanges extends SimpleChannelInboundHandler<HttpObject> {
    private final VisitLog visit;
    private final RequestTap tap;

    /** What is still to be sent, in order. Each step calls {@link #next} when it is done. */
    private final Queue<Runnable> steps = new ArrayDeque<>();

    private @Nullable HttpRequest head;
    private boolean busy;
    private boolean ended;

    Exchanges(VisitLog visit) {
      this.visit = visit;
      this.tap = new RequestTap(visit);
    }

    @Override
    protected void channelRead0(ChannelHandlerContext ctx, HttpObject message) {
      tap.record(message);
      if (message.decoderResult().isFailure()) {
        SocketEnd.lingerForUpload(ctx.channel());
        then(ctx, () -> respond(ctx, BAD_REQUEST, null));
      } else if (message instanceof HttpRequest request) {
        head = request;
        if (HttpUtil.is100ContinueExpected(request)) {
          // Past the codec, which would count it as the response to this request.
          ByteBuf interim = Unpooled.wrappedBuffer("HTTP/1.1 100 Continue\r\n\r\n".getBytes(UTF_8));
          then(
              ctx,
              () ->
                  ctx.pipeline()
                      .context(HttpServerCodec.class)
                      .writeAndFlush(interim)
                      .addListener(sent -> next(ctx)));
        }
      } else if (message instanceof LastHttpContent) {
        HttpRequest request = requireNonNull(head);
        if (fixed != null) {
          then(ctx, () -> respond(ctx, requireNonNull(fixed), request));
        } else {
          OriginRequest whole = tap.current();
          then(ctx, () -> ask(ctx, whole, request));
        }
      }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
      if (event instanceof ChannelInputShutdownEvent) {
        then(ctx, () -> ctx.writeAndFlush(Ending.CLOSE));
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
      visit.fail(cause);
      SocketEnd.drop(ctx.channel());
    }

    private void then(ChannelHandlerContext ctx, Runnable step) {
      if (ended) {
        return;
      }
      steps.add(step);
      if (busy) {
        ctx.channel().config().setAutoRead(false);
      } else {
        next(ctx);
      }
    }

    private void next(ChannelHandlerContext ctx) {
      Runnable step = steps.poll();
      busy = step != null;
      if (step == null) {
        ctx.channel().config().setAutoRead(true);
      } else {
        step.run();
      }
    }

    private void ask(ChannelHandlerContext ctx, OriginRequest whole, HttpRequest request) {
      Future<OriginResponse> answer =
          Workers.call(
              ctx.channel().eventLoop(),
              () -> requireNonNull(responder.respond(whole), "The responder returned null"));
      answer.addListener(
          done -> {
            if (!done.isSuccess()) {
              visit.fail(done.cause());
            }
            respond(ctx, done.isSuccess() ? answer.getNow() : FAILED, request);
          });
    }

    private void respond(
        ChannelHandlerContext ctx, OriginResponse answer, @Nullable HttpRequest request) {
      FullHttpResponse response = encode(answer);
      boolean stayOpen =
          request != null && HttpUtil.isKeepAlive(request) && HttpUtil.isKeepAlive(response);
      if (!response.headers().contains("Connection")) {
        HttpUtil.setKeepAlive(
            response.headers(),
            stayOpen ? requireNonNull(request).protocolVersion() : HttpVersion.HTTP_1_1,
            stayOpen);
      }
      ChannelFuture sent = ctx.writeAndFlush(response);
      if (stayOpen) {
        sent.addListener(done -> next(ctx));
      } else {
        // No step runs after this one. Reading goes on, to see the client close.
        ended = true;
        ctx.writeAndFlush(Ending.CLOSE);
      }
    }
  }
}
