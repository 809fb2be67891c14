package io.sockpuppet.internal.net;

import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.function.LongSupplier;

/**
 * Keeps one loop awake for a moment while connections come in quick succession. The next message is
 * then microseconds away, and to sleep and be woken takes longer. At any other time the loop sleeps
 * as soon as it is idle.
 */
final class Rush implements SelectStrategy {
  /** Connections this close together are a rush, and it ends this long after the last. */
  private static final long GAP_NANOS = 1_000_000;

  private static final long AWAKE_NANOS = 50_000;
  private static final FastThreadLocal<Rush> OF_LOOP = new FastThreadLocal<>();

  private final LongSupplier clock;
  private long lastAccept;
  private boolean on;

  Rush(LongSupplier nanoClock) {
    this.clock = nanoClock;
    this.lastAccept = nanoClock.getAsLong() - GAP_NANOS;
  }

  /** Notes that the calling loop has accepted a connection. */
  static void accepted() {
    Rush rush = OF_LOOP.getIfExists();
    if (rush != null) {
      long now = rush.clock.getAsLong();
      rush.on = now - rush.lastAccept < GAP_NANOS;
      rush.lastAccept = now;
    }
  }

  /** The loop asks this before each poll, and sleeps in that poll if the answer is SELECT. */
  @Override
  public int calculateStrategy(IntSupplier poll, boolean hasTasks) throws Exception {
    // Another thread builds the loop, so this is the first that runs on its own.
    OF_LOOP.set(this);
    if (hasTasks) {
      return poll.get();
    }
    long start = clock.getAsLong();
    on &= start - lastAccept < GAP_NANOS;
    while (on && clock.getAsLong() - start < AWAKE_NANOS) {
      int ready = poll.get();
      if (ready > 0) {
        return ready;
      }
    }
    return SELECT;
  }
}
