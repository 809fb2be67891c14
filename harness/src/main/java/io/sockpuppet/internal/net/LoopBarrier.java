package io.sockpuppet.internal.net;

import io.netty.channel.EventLoop;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;

/**
 * Goes on once event loops have caught up. Each step starts the next from the loop that finishes
 * it, because waking a thread in between takes longer than the steps do.
 */
final class LoopBarrier {
  private static final int MOST_ROUNDS = 16;

  private LoopBarrier() {}

  /**
   * Goes on once each loop has run its waiting tasks and then polled its sockets. The JDK frees a
   * closed channel's port only at that poll.
   */
  static void after(Collection<EventLoop> loops, Runnable then) {
    List<EventLoop> fixed = List.copyOf(loops);
    if (fixed.isEmpty()) {
      then.run();
      return;
    }
    AtomicInteger left = new AtomicInteger(fixed.size());
    Runnable turned =
        () -> {
          if (left.decrementAndGet() == 0) {
            then.run();
          }
        };
    for (EventLoop loop : fixed) {
      // A task that a task schedules runs in the loop's next turn, which begins with a poll.
      loop.execute(() -> loop.schedule(turned, 0, TimeUnit.NANOSECONDS));
    }
  }

  /**
   * Goes on once the loops have taken in what was waiting on their sockets. One step leads to the
   * next (accept, then read), so it takes two rounds in a row that change nothing; under steady
   * traffic it stops after a fixed number. Each round looks at the collection anew.
   */
  static void settle(Collection<EventLoop> loops, LongSupplier activity, Runnable then) {
    round(loops, activity, 0, 0, then);
  }

  private static void round(
      Collection<EventLoop> loops, LongSupplier activity, int done, int quiet, Runnable then) {
    if (done == MOST_ROUNDS || quiet == 2) {
      then.run();
      return;
    }
    long before = activity.getAsLong();
    after(
        loops,
        () ->
            round(loops, activity, done + 1, activity.getAsLong() == before ? quiet + 1 : 0, then));
  }
}
