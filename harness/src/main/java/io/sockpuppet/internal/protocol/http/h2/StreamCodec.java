package io.sockpuppet.internal.protocol.http.h2;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.netty.handler.codec.http2.DefaultHttp2ResetFrame;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2DataFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import io.netty.handler.codec.http2.Http2ResetFrame;
import io.netty.util.ReferenceCountUtil;
import io.sockpuppet.internal.net.Ending;
import io.sockpuppet.internal.protocol.Session;
import io.sockpuppet.internal.record.HandshakeLog;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import io.sockpuppet.internal.wire.http.Body;
import io.sockpuppet.internal.wire.http.ResponseHead;
import io.sockpuppet.recording.Party;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Makes a stream look like a socket. Header blocks become text and back, DATA is the bytes behind
 * them, END_STREAM is a FIN, and RST_STREAM is a reset.
 */
final class StreamCodec extends ChannelDuplexHandler {
  /** Something to do once this many more bytes of DATA have gone out. */
  private static final class Trap {
    final Runnable action;
    final boolean ends;
    long left;

    Trap(long left, boolean ends, Runnable action) {
      this.left = left;
      this.ends = ends;
      this.action = action;
    }
  }

  private final Http2Server server;
  private final Session session;
  private final int id;
  private final Function<Session, HandshakeLog> serve;
  private boolean requested;
  private @Nullable HandshakeLog handshake;
  private boolean connect;
  private boolean chunkRequest;
  private boolean inputEnded;
  private byte[] unparsed = new byte[0];
  private @Nullable Body response;
  private @Nullable ChannelFuture endStream;
  private @Nullable Trap trap;
  private boolean silenced;

  StreamCodec(Http2Server server, Session session, int id, Function<Session, HandshakeLog> serve) {
    this.server = server;
    this.session = session;
    this.id = id;
    this.serve = serve;
  }

  int id() {
    return id;
  }

  Http2Server server() {
    return server;
  }

  /**
   * Runs the action behind the response's head and this much DATA. If it ends, no more goes out.
   */
  void after(long bytes, boolean ends, Runnable action) {
    trap = new Trap(bytes, ends, action);
  }

  void reset(long code) {
    silenced = true;
    session
        .link()
        .channel()
        .pipeline()
        .firstContext()
        .writeAndFlush(new DefaultHttp2ResetFrame(code));
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object frame) {
    if (frame instanceof Http2HeadersFrame headers) {
      if (!requested) {
        requested = true;
        onRequest(ctx, headers);
        onEnd(ctx, headers.isEndStream());
      } else {
        onTrailers(ctx, headers);
      }
    } else if (frame instanceof Http2DataFrame data) {
      int size = data.content().readableBytes();
      if (size == 0) {
        data.release();
      } else if (chunkRequest) {
        ctx.fireChannelRead(
            Unpooled.wrappedBuffer(
                text(Integer.toHexString(size) + "\r\n"), data.content(), text("\r\n")));
      } else {
        ctx.fireChannelRead(data.content());
      }
      onEnd(ctx, data.isEndStream());
    } else {
      ReferenceCountUtil.release(frame);
    }
  }

  private void onRequest(ChannelHandlerContext ctx, Http2HeadersFrame frame) {
    server.recorded(id);
    String mistake = HeaderBlocks.mistake(frame.headers());
    if (mistake != null) {
      server.problem("header block", mistake);
      reset(Http2Error.PROTOCOL_ERROR.code());
      return;
    }
    connect = "CONNECT".contentEquals(Objects.requireNonNullElse(frame.headers().method(), ""));
    // HTTP/1.1 has trailers only behind chunks.
    chunkRequest =
        !connect
            && !frame.isEndStream()
            && (!frame.headers().contains("content-length") || frame.headers().contains("trailer"));
    ctx.fireChannelRead(Unpooled.wrappedBuffer(HeaderBlocks.text(frame.headers(), chunkRequest)));
    handshake = serve.apply(session);
  }

  private void onTrailers(ChannelHandlerContext ctx, Http2HeadersFrame frame) {
    String mistake =
        connect
            ? "a tunnel carries only DATA, but a header block came"
            : !frame.isEndStream()
                ? "the trailers do not end the stream"
                : HeaderBlocks.trailerMistake(frame.headers());
    if (mistake != null) {
      violation(mistake);
      abort(Http2Error.PROTOCOL_ERROR);
      return;
    }
    inputEnded = true;
    if (chunkRequest) {
      ctx.fireChannelRead(Unpooled.wrappedBuffer(HeaderBlocks.lastChunk(frame.headers())));
    } else if (!frame.headers().isEmpty()) {
      note(
          Party.PROXY,
          "drops the trailers: the request has a content-length, and no trailer header announced them");
    }
  }

  private void violation(String sentence) {
    if (handshake != null && !silenced) {
      handshake.violation(sentence);
    }
  }

  private void onEnd(ChannelHandlerContext ctx, boolean end) {
    inputEnded |= end;
    if (end && chunkRequest) {
      ctx.fireChannelRead(text("0\r\n\r\n"));
    } else if (end && connect) {
      ctx.fireChannelReadComplete().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
    if (event instanceof Http2ResetFrame reset) {
      silenced = true;
      note(Party.CLIENT, "RST_STREAM " + StreamFault.nameOf(reset.errorCode()));
    }
    ReferenceCountUtil.release(event);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    Http2Exception breach = Http2CodecUtil.getEmbeddedHttp2Exception(cause);
    if (breach == null) {
      ctx.fireExceptionCaught(cause);
    } else if (requested) {
      violation(Http2Server.describe(breach));
    } else {
      server.recorded(id);
      server.problem("header block", Http2Server.describe(breach));
    }
  }

  @Override
  public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
    if (message instanceof Ending ending) {
      end(ctx, ending);
    } else if (message instanceof Trailers trailers) {
      if (response != null && !silenced && endStream == null) {
        endStream =
            ctx.writeAndFlush(
                new DefaultHttp2HeadersFrame(HeaderBlocks.block(trailers.fields()), true));
      }
    } else {
      ByteBuf bytes = (ByteBuf) message;
      if (response != null) {
        response.scan(bytes, content -> data(ctx, content));
      } else {
        head(ctx, bytes);
      }
      bytes.release();
    }
    promise.trySuccess();
  }

  private void head(ChannelHandlerContext ctx, ByteBuf bytes) {
    ByteBuf all = Unpooled.copiedBuffer(Unpooled.wrappedBuffer(unparsed), bytes);
    unparsed = ByteBufUtil.getBytes(all);
    all.release();
    Parser<ResponseHead> parser = ResponseHead::read;
    while (response == null && !silenced) {
      Parsed<ResponseHead> parsed = parser.parse(unparsed);
      if (!(parsed instanceof Parsed.Complete<ResponseHead> complete)) {
        if (parsed instanceof Parsed.Malformed) {
          abort(Http2Error.PROTOCOL_ERROR);
        }
        return;
      }
      ResponseHead head = complete.value();
      unparsed = Arrays.copyOfRange(unparsed, complete.bytes().size(), unparsed.length);
      ChannelFuture written = ctx.write(new DefaultHttp2HeadersFrame(HeaderBlocks.block(head)));
      if (head.status() >= 200) {
        boolean tunnel = connect && head.status() < 300;
        response =
            new Body(head.length() == Body.CHUNKED && !tunnel ? Body.CHUNKED : Body.UNTIL_CLOSE);
        spring(written);
        response.scan(Unpooled.wrappedBuffer(unparsed), content -> data(ctx, content));
      }
    }
  }

  private void data(ChannelHandlerContext ctx, ByteBuf content) {
    while (content.isReadable() && !silenced && endStream == null) {
      int count =
          (int) Math.min(content.readableBytes(), trap == null ? Long.MAX_VALUE : trap.left);
      if (trap != null) {
        trap.left -= count;
      }
      spring(ctx.write(new DefaultHttp2DataFrame(content.readRetainedSlice(count))));
    }
  }

  /** Flow control may hold DATA back, and the frame of a fault must not overtake it. */
  private void spring(ChannelFuture written) {
    Trap due = trap;
    if (due != null && due.left == 0) {
      trap = null;
      silenced |= due.ends;
      written.addListener(done -> session.link().execute(due.action));
    }
  }

  private void end(ChannelHandlerContext ctx, Ending how) {
    if (silenced || !ctx.channel().isActive()) {
      return;
    }
    if (response == null) {
      abort(how == Ending.RESET ? Http2Error.CONNECT_ERROR : Http2Error.CANCEL);
    } else if (how == Ending.RESET) {
      ChannelFuture sent =
          endStream != null
              ? endStream
              : ctx.writeAndFlush(new DefaultHttp2DataFrame(Unpooled.EMPTY_BUFFER));
      silenced = true;
      sent.addListener(
          done -> abort(connect ? Http2Error.CONNECT_ERROR : Http2Error.INTERNAL_ERROR));
    } else {
      if (endStream == null) {
        endStream = ctx.writeAndFlush(new DefaultHttp2DataFrame(Unpooled.EMPTY_BUFFER, true));
      }
      if (how == Ending.CLOSE) {
        // Section 8.1: the response is whole, and the client is asked to stop sending.
        endStream.addListener(
            done -> {
              if (!inputEnded && !silenced) {
                reset(Http2Error.NO_ERROR.code());
              }
            });
      }
    }
  }

  private void abort(Http2Error error) {
    note(Party.PROXY, "RST_STREAM " + error);
    reset(error.code());
  }

  private void note(Party who, String what) {
    session.log().note(who, "stream " + id + ": " + what, List.of());
  }

  private static ByteBuf text(String text) {
    return Unpooled.wrappedBuffer(text.getBytes(US_ASCII));
  }
}
