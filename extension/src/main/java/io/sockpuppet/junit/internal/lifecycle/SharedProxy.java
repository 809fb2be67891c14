package io.sockpuppet.junit.internal.lifecycle;

import static java.util.Objects.requireNonNull;

import io.sockpuppet.ProxyServer;
import io.sockpuppet.internal.sibling.Proxies;
import io.sockpuppet.junit.Lifetime;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A proxy that outlives a test. Whoever changes it holds its {@link SharedProxyLock}. */
public final class SharedProxy implements Contexts.Resource {
  /**
   * Proxies of lifetime RUN, between runs. A build tool may start a run for each class in one JVM,
   * while a cached Spring context still holds the port. They are down meanwhile.
   */
  private static final Map<Object, ProxyServer> RESTING = new ConcurrentHashMap<>();

  private final Declaration declaration;
  private final ProxyServer server;
  private final Runnable initial;
  private final Queue<Runnable> changes = new ConcurrentLinkedQueue<>();
  private final Queue<Runnable> lastingRemovals = new ConcurrentLinkedQueue<>();
  private volatile String lastUser = "";
  private volatile String baselineOwner = "";
  private volatile @Nullable ProxyLease lease;

  private SharedProxy(Declaration declaration) {
    this.declaration = declaration;
    ProxyServer rested = isForTheRun(declaration) ? wake(declaration) : null;
    server = rested != null ? rested : declaration.start();
    initial = checkpoint();
    supervise(new ChangeSupervisor(this));
  }

  public static SharedProxy of(Declaration declaration) {
    return Contexts.once(
        owner(declaration),
        declaration.identity(),
        SharedProxy.class,
        () -> new SharedProxy(declaration));
  }

  public ProxyServer server() {
    return server;
  }

  /** The declaration that it was started for. */
  Declaration declaration() {
    return declaration;
  }

  /** The class, or the run, at whose end it stops. */
  ExtensionContext owner() {
    return owner(declaration);
  }

  private static ExtensionContext owner(Declaration declaration) {
    return isForTheRun(declaration) ? declaration.owner().getRoot() : declaration.owner();
  }

  /** What resets the proxy for this context: to how the nearest set-up left it. */
  Runnable baseline(ExtensionContext context) {
    return Baselines.nearest(this, context).orElse(initial);
  }

  /** Makes the present routes and faults the baseline of a context. */
  void keepAsBaseline(ExtensionContext context) {
    Baselines.put(this, context, checkpoint());
    baselineOwner = context.getUniqueId();
  }

  Runnable checkpoint() {
    return Proxies.checkpoint(server);
  }

  /** Whether nobody has had it since that context's set-up. */
  boolean isAsLeftBy(ExtensionContext context) {
    return baselineOwner.equals(context.getUniqueId());
  }

  /** Notes a user, and tells whether the one before was this context or something in it. */
  boolean handTo(ProxyLease next, ExtensionContext context) {
    if (!next.equals(lease)) {
      changes.clear();
    }
    lease = next;
    baselineOwner = "";
    String previous = lastUser;
    lastUser = context.getUniqueId();
    return previous.startsWith(context.getUniqueId());
  }

  boolean isLeased() {
    ProxyLease last = lease;
    return last != null && !last.isEnded();
  }

  /** Makes a change for the present lease, which a {@link #reset} under that lease repeats. */
  public void apply(Runnable change) {
    change.run();
    changes.add(change);
    baselineOwner = "";
  }

  /** The same in a method of the user's, which no reset follows, but which may call for its own. */
  void applyInMethod(Runnable change) {
    UrlConnectionCaches.noteChallenges(server);
    change.run();
  }

  /** Removes a fault so that no baseline brings it back. */
  void removeForGood(Runnable removal) {
    removal.run();
    lastingRemovals.add(removal);
  }

  /**
   * Goes back to a baseline. A constructor may have run before its test's baseline was known, so
   * what has been changed under the present lease is changed again.
   */
  void reset(Runnable baseline) {
    List<Runnable> again = List.copyOf(changes);
    UrlConnectionCaches.clear(server);
    baseline.run();
    lastingRemovals.forEach(Runnable::run);
    changes.clear();
    again.forEach(this::apply);
  }

  private void supervise(@Nullable ChangeSupervisor supervisor) {
    Proxies.supervise(server, supervisor);
  }

  @Override
  public void close() {
    supervise(null);
    if (!isForTheRun(declaration)) {
      server.close();
      return;
    }
    try {
      server.reset();
      server.down();
    } catch (IllegalStateException closedByATest) {
      server.close();
      return;
    }
    if (RESTING.putIfAbsent(declaration.identity(), server) != null) {
      server.close();
    }
  }

  private static @Nullable ProxyServer wake(Declaration declaration) {
    ProxyServer server = RESTING.remove(declaration.identity());
    try {
      if (server != null) {
        server.up();
      }
      return server;
    } catch (RuntimeException portTaken) {
      requireNonNull(server).close();
      return null;
    }
  }

  private static boolean isForTheRun(Declaration declaration) {
    return declaration.settings().lifetime() == Lifetime.RUN;
  }
}
