package io.sockpuppet.internal.server;

import io.sockpuppet.Origin;
import io.sockpuppet.internal.origin.OriginServer;
import io.sockpuppet.internal.routing.AddressRoute;
import io.sockpuppet.internal.routing.OriginRoute;
import io.sockpuppet.internal.routing.Router;
import io.sockpuppet.origin.OriginRecording;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;

/**
 * The origins that one proxy has had to do with since it started or was reset. They are remembered,
 * since a test is judged at its end, when it may have closed them or the proxy.
 */
final class KnownOrigins {
  private final Set<Origin> origins = new CopyOnWriteArraySet<>();
  private volatile long since = System.nanoTime();

  /** Adds the origins that these routes lead to, by name or by address. */
  void addFrom(List<Router.Entry> routes) {
    origins.addAll(OriginRoute.originsOf(routes));
    routes.stream()
        .flatMap(route -> route.destination().leaves())
        .filter(AddressRoute.class::isInstance)
        .flatMap(route -> OriginServer.at(((AddressRoute) route).address()).stream())
        .forEach(origins::add);
  }

  void add(Origin origin) {
    origins.add(origin);
  }

  /** Begins again, with the origins of these routes and none of their visits so far. */
  void reset(List<Router.Entry> routes) {
    origins.clear();
    since = System.nanoTime();
    addFrom(routes);
  }

  /** An origin may be older than the proxy, and what it saw before is another test's affair. */
  Map<Origin, OriginRecording> visits() {
    Map<Origin, OriginRecording> visits = new LinkedHashMap<>();
    origins.forEach(origin -> visits.put(origin, ((OriginServer) origin).recordingSince(since)));
    return visits;
  }
}
