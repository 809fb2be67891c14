package io.sockpuppet.internal.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.util.concurrent.Future;
import io.sockpuppet.internal.text.Units;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Closes a client's connection when nothing has passed on it, either way, for the idle time. */
public final class IdleLimit extends ChannelDuplexHandler {
  private final Duration limit;
  private final Consumer<String> onIdle;
  private long lastActive = System.nanoTime();
  private @Nullable Supplier<Duration> otherIdleTime;
  private @Nullable Future<?> timer;

  /** A limit that gives {@code onIdle} a sentence for the record before it closes. */
  public IdleLimit(Duration limit, Consumer<String> onIdle) {
    this.limit = limit;
    this.onIdle = onIdle;
  }

  /**
   * Counts other traffic as the connection's own: the datagrams of the association that it holds.
   */
  public static void alsoWatch(Channel channel, Supplier<Duration> idleTime) {
    IdleLimit handler = channel.pipeline().get(IdleLimit.class);
    if (handler != null) {
      handler.otherIdleTime = idleTime;
    }
  }

  @Override
  public void channelActive(ChannelHandlerContext ctx) {
    check(ctx);
    ctx.fireChannelActive();
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext ctx) {
    lastActive = System.nanoTime();
    ctx.fireChannelReadComplete();
  }

  @Override
  public void flush(ChannelHandlerContext ctx) {
    lastActive = System.nanoTime();
    ctx.flush();
  }

  @Override
  public void channelInactive(ChannelHandlerContext ctx) {
    if (timer != null) {
      timer.cancel(false);
    }
    ctx.fireChannelInactive();
  }

  private void check(ChannelHandlerContext ctx) {
    long idle = System.nanoTime() - lastActive;
    if (otherIdleTime != null) {
      idle = Math.min(idle, otherIdleTime.get().toNanos());
    }
    long left = limit.toNanos() - idle;
    if (left > 0) {
      timer = ctx.executor().schedule(() -> check(ctx), left, TimeUnit.NANOSECONDS);
    } else {
      onIdle.accept("nothing passed for " + Units.duration(limit) + " (option idle-time)");
      SocketEnd.drop(ctx.channel());
    }
  }
}
