package io.sockpuppet.junit.internal.lifecycle;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor.Invocation;

/**
 * The class, template or test that a thread is working for, as far as JUnit has told us. JUnit
 * begins and ends each of them on one thread, and nests them there, so positions form a stack.
 *
 * @param lease the lease under which the thread is running one of the user's methods
 */
public record ThreadPosition(
    ExtensionContext context, @Nullable ProxyLease lease, @Nullable ThreadPosition outer) {
  private static final ThreadLocal<ThreadPosition> CURRENT = new ThreadLocal<>();

  static Optional<ThreadPosition> current() {
    return Optional.ofNullable(CURRENT.get());
  }

  /** Notes that this thread has begun the context, unless that is known. It ends with its store. */
  public static void enter(ExtensionContext context) {
    Contexts.once(
        context, ThreadPosition.class, Contexts.Resource.class, () -> push(context, null)::leave);
  }

  /** Runs a user's method under a lease. A timeout may have moved it to a thread of its own. */
  public static <T> T run(Invocation<T> method, ExtensionContext context, ProxyLease lease)
      throws Throwable {
    ThreadPosition position = push(context, lease);
    try {
      return method.proceed();
    } finally {
      position.leave();
    }
  }

  /**
   * The most that is known about the test that an instance is being built for. JUnit names only the
   * class, which may be an enclosing one.
   */
  public static ExtensionContext within(ExtensionContext context) {
    return current()
        .map(ThreadPosition::context)
        .filter(position -> Contexts.chain(position).contains(context))
        .orElse(context);
  }

  private static ThreadPosition push(ExtensionContext context, @Nullable ProxyLease lease) {
    ThreadPosition position = new ThreadPosition(context, lease, CURRENT.get());
    CURRENT.set(position);
    return position;
  }

  private void leave() {
    if (!equals(CURRENT.get())) {
      return;
    }
    if (outer == null) {
      CURRENT.remove();
    } else {
      CURRENT.set(outer);
    }
  }
}
