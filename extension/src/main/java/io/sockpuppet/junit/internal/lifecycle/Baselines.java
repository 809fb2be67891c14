package io.sockpuppet.junit.internal.lifecycle;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * What one class, template, class invocation or test has made of the shared proxies. Whatever runs
 * inside it starts from there. A baseline is the reset that leads back to that state.
 */
public final class Baselines {
  private final Map<SharedProxy, Runnable> own = new ConcurrentHashMap<>();

  /**
   * In a class template, those of the invocation that is being set up. JUnit 5.10 has no callback
   * for that, so we may first see the invocation when a test in it begins.
   */
  private final Map<SharedProxy, Runnable> upcoming = new ConcurrentHashMap<>();

  private int lastInvocation;

  /** Whether this invocation may have adopted what was meant for another. */
  private boolean inDoubt;

  private Baselines() {}

  /** The baseline of the context, or of the nearest around it that has one. */
  static Optional<Runnable> nearest(SharedProxy proxy, ExtensionContext context) {
    return Contexts.chain(context).stream()
        .map(Baselines::of)
        .flatMap(baselines -> Optional.ofNullable(baselines.get(proxy)).stream())
        .findFirst();
  }

  static void put(SharedProxy proxy, ExtensionContext context, Runnable baseline) {
    of(context).own.put(proxy, baseline);
  }

  static void putForUpcomingInvocation(
      SharedProxy proxy, ExtensionContext template, Runnable baseline) {
    of(template).upcoming.put(proxy, baseline);
  }

  /** Gives each class invocation around the context what was set up for it before we saw it. */
  public static void adopt(ExtensionContext context) {
    for (ExtensionContext level : Contexts.chain(context)) {
      Contexts.classInvocationNumber(level)
          .ifPresent(number -> of(level.getParent().orElseThrow()).handTo(of(level), number));
    }
  }

  private synchronized void handTo(Baselines invocation, int number) {
    invocation.inDoubt |= number > lastInvocation + 1 && !upcoming.isEmpty();
    invocation.own.putAll(upcoming);
    upcoming.clear();
    lastInvocation = number;
    if (invocation.inDoubt) {
      throw new ExtensionConfigurationException(
          "A shared proxy was changed before invocation "
              + number
              + " of this class. The invocation before it ran no test, so the change may have been"
              + " meant for that one. "
              + ChangeSupervisor.NAME_THE_INVOCATION);
    }
  }

  private @Nullable Runnable get(SharedProxy proxy) {
    Runnable next = upcoming.get(proxy);
    return next != null ? next : own.get(proxy);
  }

  private static Baselines of(ExtensionContext context) {
    return Contexts.once(context, "", Baselines.class, Baselines::new);
  }
}
