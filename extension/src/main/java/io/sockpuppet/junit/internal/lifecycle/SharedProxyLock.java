package io.sockpuppet.junit.internal.lifecycle;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Makes concurrent tests take turns at what they share. JUnit's resource locks cannot depend on an
 * attribute before 5.12. There is one lock for each top-level class and one for the run, always
 * taken in that order, so no two tests can wait for each other. Any thread may end a turn, since
 * the one that took it may have been abandoned by a timeout.
 */
final class SharedProxyLock {
  private static final Duration PATIENCE = Duration.ofMinutes(30);

  private final Deque<Lock> held = new ArrayDeque<>();
  private boolean ended;

  private static final class Lock {
    final Semaphore permit = new Semaphore(1, true);
    volatile @Nullable Thread taker;

    static Lock of(ExtensionContext scope) {
      return Contexts.once(scope, "", Lock.class, Lock::new);
    }

    boolean isTakenByThisThread() {
      return Thread.currentThread().equals(taker);
    }

    void release() {
      taker = null;
      permit.release();
    }
  }

  /** Whether this thread has taken a turn in the context's class that has not ended. */
  static boolean isTakenByThisThread(ExtensionContext context) {
    return Lock.of(topLevelClass(context)).isTakenByThisThread();
  }

  /** Whether this thread has taken the turn at a shared proxy. */
  static boolean isTakenByThisThread(SharedProxy proxy) {
    return Lock.of(scope(proxy)).isTakenByThisThread();
  }

  /** Takes only the lock that every user of the proxy needs. No other may be taken after it. */
  void takeAt(SharedProxy proxy) {
    take(Lock.of(scope(proxy)));
  }

  void takeInClass(ExtensionContext context) {
    take(Lock.of(topLevelClass(context)));
  }

  void takeInRun(ExtensionContext context) {
    takeInClass(context);
    take(Lock.of(context.getRoot()));
  }

  synchronized void end() {
    ended = true;
    while (!held.isEmpty()) {
      held.pop().release();
    }
  }

  private static ExtensionContext scope(SharedProxy proxy) {
    return proxy.owner().getParent().isEmpty() ? proxy.owner() : topLevelClass(proxy.owner());
  }

  private static ExtensionContext topLevelClass(ExtensionContext context) {
    List<ExtensionContext> classes = Contexts.classes(context);
    return classes.get(classes.size() - 1);
  }

  private void take(Lock lock) {
    if (holds(lock)) {
      return;
    }
    if (lock.isTakenByThisThread()) {
      throw new ExtensionConfigurationException(
          "This test began inside another that has the same shared proxy, as can happen with a"
              + " concurrent @TestFactory. Give that one @Execution(SAME_THREAD).");
    }
    try {
      if (!lock.permit.tryAcquire(PATIENCE.toMinutes(), TimeUnit.MINUTES)) {
        throw new ExtensionConfigurationException(
            "Another test has held a shared proxy for " + PATIENCE.toMinutes() + " minutes");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ExtensionConfigurationException("Interrupted while waiting for a shared proxy", e);
    }
    keep(lock);
  }

  private synchronized boolean holds(Lock lock) {
    return held.contains(lock);
  }

  private synchronized void keep(Lock lock) {
    if (ended) {
      lock.release();
      throw new ExtensionConfigurationException("Timed out while waiting for a shared proxy");
    }
    lock.taker = Thread.currentThread();
    held.push(lock);
  }
}
