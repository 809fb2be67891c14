package io.sockpuppet.internal.net;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.EventExecutor;
import io.sockpuppet.internal.log.NettyLogging;
import io.sockpuppet.internal.text.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * The event loops that all proxies and origins in the JVM share: daemon threads, started on first
 * use.
 */
public final class EventLoops {
  private static final Duration DEADLINE = Duration.ofSeconds(60);
  private static final EventLoopGroup GROUP;
  private static final List<EventLoop> ALL;

  static {
    NettyLogging.install();
    int threads = Math.min(4, Runtime.getRuntime().availableProcessors());
    GROUP =
        new MultiThreadIoEventLoopGroup(
            threads, new DefaultThreadFactory("sockpuppet-io", true), NioIoHandler.newFactory());
    // Netty starts a loop's thread with its first task. Starting all now keeps their number fixed.
    List<EventLoop> loops = new ArrayList<>();
    for (EventExecutor loop : GROUP) {
      loop.execute(() -> {});
      loops.add((EventLoop) loop);
    }
    ALL = List.copyOf(loops);
  }

  private EventLoops() {}

  /** The next loop in turn. */
  public static EventLoop next() {
    return GROUP.next();
  }

  /** Returns once all loops have taken in what was waiting on their sockets. */
  public static void settle(LongSupplier activity) {
    await(done -> LoopBarrier.settle(ALL, activity, done));
  }

  /** Starts work that goes on on the loops, and waits until it runs the action that it is given. */
  static void await(Consumer<Runnable> work) {
    FutureTask<Boolean> done = new FutureTask<>(() -> true);
    work.accept(done);
    await(done);
  }

  /**
   * Waits for the loops' work. An interrupt is kept for later, so that cleaning up still finishes.
   */
  public static void await(java.util.concurrent.Future<?> future) {
    long deadline = System.nanoTime() + DEADLINE.toNanos();
    boolean interrupted = false;
    try {
      while (true) {
        try {
          future.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
          return;
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } catch (ExecutionException | TimeoutException e) {
      throw new IllegalStateException(
          "Sockpuppet's event loops failed, or did not answer in " + Units.duration(DEADLINE), e);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
