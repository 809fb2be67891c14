package io.sockpuppet.internal.tls;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import java.io.IOException;
import javax.net.ssl.SSLException;
import org.bouncycastle.tls.AlertDescription;
import org.bouncycastle.tls.TlsFatalAlertReceived;
import org.bouncycastle.tls.TlsServerProtocol;
import org.jspecify.annotations.Nullable;

/**
 * A server's TLS by Bouncy Castle, for the clients whose server name the JDK refuses. The name
 * cannot be hidden from the JDK instead, because both sides sign the ClientHello as it was sent.
 */
final class BouncyCastleTls extends ChannelDuplexHandler implements TlsLayer {
  private final BouncyCastleServer server;
  private final HalfClosing protocol = new HalfClosing();
  private @Nullable ChannelHandlerContext context;
  private boolean established;
  private boolean inputEnded;

  BouncyCastleTls(BouncyCastleServer server) {
    this.server = server;
  }

  @Override
  public ChannelHandler handler() {
    return this;
  }

  @Override
  public Agreement agreement() {
    return server.agreement();
  }

  @Override
  public void closeOutbound() {
    ChannelHandlerContext ctx = requireNonNull(context);
    try {
      protocol.sendCloseNotify();
      ctx.writeAndFlush(records());
    } catch (IOException e) {
      fail(ctx, e);
    }
  }

  @Override
  public void handlerAdded(ChannelHandlerContext ctx) throws IOException {
    context = ctx;
    protocol.accept(server);
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object message) {
    byte[] bytes = drain(message);
    if (inputEnded) {
      return;
    }
    IOException failure = null;
    try {
      protocol.offerInput(bytes);
    } catch (IOException e) {
      failure = e;
    }
    // The flush comes last, so that what has happened is on record before the client sees it.
    if (protocol.getAvailableOutputBytes() > 0) {
      ctx.write(records());
    }
    if (!established && server.isEstablished()) {
      established = true;
      ctx.fireUserEventTriggered(SslHandshakeCompletionEvent.SUCCESS);
    }
    byte[] plain = new byte[protocol.getAvailableInputBytes()];
    if (plain.length > 0) {
      protocol.readInput(plain, 0, plain.length);
      ctx.fireChannelRead(Unpooled.wrappedBuffer(plain));
    }
    if (failure != null) {
      fail(ctx, failure);
    } else if (protocol.peerClosed) {
      inputEnded = true;
      ctx.fireUserEventTriggered(SslCloseCompletionEvent.SUCCESS);
    }
    ctx.flush();
  }

  @Override
  public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
    byte[] plain = drain(message);
    try {
      protocol.writeApplicationData(plain, 0, plain.length);
      ctx.write(records(), promise);
    } catch (IOException e) {
      promise.tryFailure(e);
    }
  }

  private void fail(ChannelHandlerContext ctx, IOException cause) {
    inputEnded = true;
    String reason =
        cause instanceof TlsFatalAlertReceived alert
            ? TlsCodec.receivedAlert(AlertDescription.getName(alert.getAlertDescription()))
            : cause.getMessage();
    ctx.fireExceptionCaught(new SSLException(reason, cause));
  }

  private ByteBuf records() {
    byte[] records = new byte[protocol.getAvailableOutputBytes()];
    protocol.readOutput(records, 0, records.length);
    return Unpooled.wrappedBuffer(records);
  }

  private static byte[] drain(Object message) {
    ByteBuf buffer = (ByteBuf) message;
    byte[] bytes = ByteBufUtil.getBytes(buffer);
    buffer.release();
    return bytes;
  }

  /** By itself, Bouncy Castle takes either side's {@code close_notify} for the end of both. */
  private static final class HalfClosing extends TlsServerProtocol {
    boolean peerClosed;

    void sendCloseNotify() throws IOException {
      raiseAlertWarning(AlertDescription.close_notify, null);
    }

    @Override
    protected void handleAlertWarningMessage(short description) throws IOException {
      if (description == AlertDescription.close_notify) {
        peerClosed = true;
      } else {
        super.handleAlertWarningMessage(description);
      }
    }
  }
}
