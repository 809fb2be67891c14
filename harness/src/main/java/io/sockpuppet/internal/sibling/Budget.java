package io.sockpuppet.internal.sibling;

import io.sockpuppet.Fault;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.internal.config.HeapBudget;
import io.sockpuppet.internal.config.HeapBudget.Item;
import io.sockpuppet.internal.fault.FaultSpec;
import io.sockpuppet.internal.routing.Router;
import io.sockpuppet.internal.server.RunningProxy;
import java.util.List;
import java.util.Map;

/**
 * Weighs what is configured against the share of the heap that it may take. Each check throws an
 * {@link IllegalArgumentException} if that is too much.
 */
public final class Budget {
  private Budget() {}

  /** The weight of a proxy that is built from this URI by this builder. */
  public static long weigh(String uri, ProxyServer.Builder builder) {
    return Item.PROXY.weigh(uri) + Builders.open(builder).weight();
  }

  /** The weight of a proxy without its routes and faults. */
  public static long weigh(
      String uri, List<Map.Entry<String, String>> users, List<Map.Entry<String, String>> options) {
    return Item.PROXY.weigh(uri)
        + users.stream().mapToLong(user -> Item.USER.weigh(user.getKey() + user.getValue())).sum()
        + options.stream().mapToLong(option -> Item.OPTION.weigh(option.getValue())).sum();
  }

  /** Checks the weight of some proxies. */
  public static void checkProxies(long weight) {
    HeapBudget.JVM.check(weight, Item.PROXY);
  }

  /** Checks a number of proxies, before any is read. */
  public static void checkProxyCount(long count) {
    checkProxies(Item.PROXY.times(count));
  }

  /** Checks a number of faults, before any is read. */
  public static void checkFaultCount(long count) {
    HeapBudget.JVM.check(Item.FAULT.times(count), Item.FAULT);
  }

  /** Checks that a fault fits beside the weight that is in use. */
  public static void checkFault(long used, Fault fault) {
    HeapBudget.JVM.check(used + FaultSpec.of(fault).weight(), Item.FAULT);
  }

  /** Checks that a route fits beside the weight that is in use. */
  public static void checkRoute(long used, String pattern, String to) {
    HeapBudget.JVM.check(used + Router.Entry.parse(pattern, to).weight(), Item.ROUTE);
  }

  /** The weight of the routes and faults that a proxy has now. */
  public static long weighRoutesAndFaults(ProxyServer proxy) {
    RunningProxy running = Proxies.open(proxy);
    return running.context().router().weight() + running.context().faults().weight();
  }
}
