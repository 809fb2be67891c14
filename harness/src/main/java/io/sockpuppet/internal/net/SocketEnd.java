package io.sockpuppet.internal.net;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPromise;
import io.netty.channel.RecvByteBufAllocator;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import io.netty.channel.socket.SocketChannel;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.ScheduledFuture;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The first handler of every stream socket. It carries out {@link Ending}s, closes the socket once
 * both directions have ended, and tells an observer who ended what.
 *
 * <p>{@link Ending#CLOSE} lingers: closing a socket with unread input sends a reset, which can
 * destroy the reply before the peer has read it. Lingering also shows whether the peer closes.
 */
public final class SocketEnd extends ChannelDuplexHandler {
  /** Hears of each ending before the peer can. */
  public interface Observer {
    /** The peer sent a FIN, or a reset. */
    default void peerEnded(boolean reset) {}

    /** This side is about to end its stream. */
    default void ending(Ending ending) {}

    /** The socket is closed, and the handlers behind have been told. */
    default void closed() {}
  }

  private static final Duration LINGER_TIME = Duration.ofSeconds(30);
  private static final int LINGER_BYTES = 256 << 10;
  private static final WriteBufferWaterMark WATER_MARK =
      new WriteBufferWaterMark(128 << 10, 512 << 10);
  private static final RecvByteBufAllocator READ_SIZES =
      new AdaptiveRecvByteBufAllocator(512, 2048, 256 << 10);

  private final Observer observer;
  private @Nullable Ending ending;
  private boolean inputEnded;
  private boolean outputEnded;
  private long lingered;
  private long lingerLimit = LINGER_BYTES;

  private SocketEnd(Observer observer) {
    this.observer = observer;
  }

  /** Prepares a socket that has no handlers yet. */
  public static void install(Channel channel, Observer observer) {
    channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    // A failed write must not throw away what the peer sent before it closed.
    channel
        .config()
        .setAutoClose(false)
        .setWriteBufferWaterMark(WATER_MARK)
        .setRecvByteBufAllocator(READ_SIZES);
    channel.pipeline().addLast("socket-end", new SocketEnd(observer));
    if (channel instanceof DuplexChannel && !(channel instanceof SocketChannel)) {
      UnixHalfClose.install(channel);
    }
  }

  /**
   * Lets a close linger for any number of bytes. A client that writes its whole request before it
   * reads would otherwise meet a reset in place of an early answer.
   */
  public static void lingerForUpload(Channel channel) {
    SocketEnd end = channel.pipeline().get(SocketEnd.class);
    if (end != null) {
      end.lingerLimit = Long.MAX_VALUE;
    }
  }

  /** Closes a socket now, with whatever is unsent, and tells its observer first. */
  public static void drop(Channel channel) {
    SocketEnd end = channel.pipeline().get(SocketEnd.class);
    if (end != null && channel.isOpen()) {
      end.observer.ending(Ending.CLOSE);
    }
    // From the first handler on, so that no codec delays it with a closing handshake.
    ChannelHandlerContext first = channel.pipeline().firstContext();
    if (first == null) {
      channel.close();
    } else {
      first.close();
    }
  }

  @Override
  public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
    if (message instanceof Ending next) {
      end(ctx, next, promise);
    } else if (ending == null) {
      ctx.write(message, promise);
    } else {
      ReferenceCountUtil.release(message);
      promise.trySuccess();
    }
  }

  private void end(ChannelHandlerContext ctx, Ending next, ChannelPromise promise) {
    if (!ctx.channel().isOpen() || (ending != null && ending.compareTo(next) >= 0)) {
      promise.trySuccess();
      return;
    }
    ending = next;
    observer.ending(next);
    if (next != Ending.HALF_CLOSE) {
      ctx.channel().config().setAutoRead(true);
    }
    ctx.writeAndFlush(Unpooled.EMPTY_BUFFER)
        .addListener(
            flushed -> {
              afterFlush(ctx, next);
              promise.trySuccess();
            });
  }

  private void afterFlush(ChannelHandlerContext ctx, Ending how) {
    Channel channel = ctx.channel();
    if (!channel.isOpen()) {
      return;
    }
    if (how == Ending.RESET) {
      channel.config().setOption(ChannelOption.SO_LINGER, 0);
      ctx.close();
    } else if (inputEnded) {
      ctx.close();
    } else {
      if (!outputEnded) {
        outputEnded = true;
        ((DuplexChannel) channel).shutdownOutput();
      }
      if (how == Ending.CLOSE) {
        ScheduledFuture<?> timer =
            ctx.executor().schedule(() -> ctx.close(), LINGER_TIME.toNanos(), TimeUnit.NANOSECONDS);
        channel.closeFuture().addListener(closed -> timer.cancel(false));
      }
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object message) {
    if (ending == Ending.CLOSE && outputEnded) {
      lingered += ((ByteBuf) message).readableBytes();
    }
    ctx.fireChannelRead(message);
    if (lingered > lingerLimit) {
      ctx.close();
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      inputEnded = true;
      observer.peerEnded(false);
    } else if (event instanceof io.netty.channel.socket.ChannelOutputShutdownEvent
        && !outputEnded) {
      // Netty shuts the output when a write fails, which means that the peer has gone.
      outputEnded = true;
      observer.peerEnded(true);
    }
    ctx.fireUserEventTriggered(event);
    if (inputEnded && outputEnded) {
      ctx.close();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    if (cause instanceof IOException) {
      observer.peerEnded(true);
      ctx.close();
    } else {
      ctx.fireExceptionCaught(cause);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext ctx) {
    ctx.fireChannelInactive();
    observer.closed();
  }
}
