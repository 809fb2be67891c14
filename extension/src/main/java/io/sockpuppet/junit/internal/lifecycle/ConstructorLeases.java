package io.sockpuppet.junit.internal.lifecycle;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Carries a lease from a constructor to the test that the instance is for. JUnit gives constructors
 * only the class's context, which concurrent tests share; but it builds the instance on the thread
 * that then runs the test.
 */
public final class ConstructorLeases {
  private final Map<Thread, ProxyLease> leases = new ConcurrentHashMap<>();

  private ConstructorLeases() {}

  /** This thread's lease, which is begun if there is none. */
  public static ProxyLease lease(ExtensionContext context) {
    // If an instance cannot be built, nothing else may be called before the class ends.
    Contexts.once(
        context, ConstructorLeases.class, Contexts.Resource.class, () -> () -> abandon(context));
    return of(context).leases.computeIfAbsent(Thread.currentThread(), thread -> new ProxyLease());
  }

  /** Hands over this thread's lease, or a new one. */
  public static ProxyLease finish(ExtensionContext context) {
    ProxyLease lease = of(context).leases.remove(Thread.currentThread());
    return lease != null ? lease : new ProxyLease();
  }

  /** Ends the lease of an instance that no test will use. */
  public static void abandon(ExtensionContext context) {
    finish(context).close();
  }

  private static ConstructorLeases of(ExtensionContext context) {
    return Contexts.once(context.getRoot(), "", ConstructorLeases.class, ConstructorLeases::new);
  }
}
