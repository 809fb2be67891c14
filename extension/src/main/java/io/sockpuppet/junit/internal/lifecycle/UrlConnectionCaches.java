package io.sockpuppet.junit.internal.lifecycle;

import io.sockpuppet.Faults;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.Stage;
import io.sockpuppet.internal.sibling.Proxies;
import io.sockpuppet.recording.Handshake;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What {@link HttpURLConnection} may remember of a proxy's port after a test: logins, which it
 * would send unasked in the next test, and idle connections, which a reset has cut. The JDK has no
 * call that empties either cache, so we lead it through the exchanges that make it drop an entry.
 */
final class UrlConnectionCaches {
  /** By port, as in the JDK, since a later proxy may be given the port of one that has closed. */
  private static final Map<Integer, UrlConnectionCaches> BY_PORT = new ConcurrentHashMap<>();

  private static final Pattern CHALLENGE =
      Pattern.compile("(?im)^Proxy-Authenticate: *((Basic|Digest)\\b(?:.*?(realm=\".*?\"))?.*)");
  private static final int TIMEOUT_MILLIS = 30_000;

  private final Set<String> proxyHosts = ConcurrentHashMap.newKeySet();
  private final Map<String, String> challengeByRealm = new ConcurrentHashMap<>();
  private final Map<String, Integer> requestsBySite = new ConcurrentHashMap<>();

  private UrlConnectionCaches() {}

  /** Begins to note what is cached, since the proxy is becoming the JVM's. */
  static UrlConnectionCaches watch(int proxyPort) {
    return BY_PORT.computeIfAbsent(proxyPort, port -> new UrlConnectionCaches());
  }

  /** Notes a request that a proxy selector is being asked about, if the JDK's client is asking. */
  static void noteRequest(int proxyPort, URI uri) {
    String site = uri.getScheme() + "://" + uri.getRawAuthority();
    if (site.startsWith("http") && isCalledByUrlConnection()) {
      watch(proxyPort).requestsBySite.merge(site, 1, Integer::sum);
    }
  }

  /** Notes the challenges in the proxy's recording, each of which may have led to a login. */
  static void noteChallenges(ProxyServer server) {
    UrlConnectionCaches caches = BY_PORT.get(port(server));
    if (caches == null) {
      return;
    }
    caches.proxyHosts.add(server.address().getHostString());
    caches.proxyHosts.add(server.address().getAddress().getHostAddress());
    for (Handshake handshake : server.handshakes()) {
      Matcher challenge = CHALLENGE.matcher(handshake.proxyBytes().utf8());
      while (challenge.find()) {
        caches.challengeByRealm.put(challenge.group(2) + challenge.group(3), challenge.group(1));
      }
    }
  }

  /**
   * Makes the JDK forget the proxy's port. The caller has the proxy to itself.
   *
   * @return whether that has disturbed the proxy, which then needs a reset
   */
  static boolean clear(ProxyServer server) {
    if (!BY_PORT.containsKey(port(server))) {
      return false;
    }
    noteChallenges(server);
    UrlConnectionCaches caches = BY_PORT.remove(server.port());
    if (caches == null || (caches.challengeByRealm.isEmpty() && caches.requestsBySite.isEmpty())) {
      return false;
    }
    server.up();
    Proxies.withoutEvents(server, () -> caches.drop(server));
    return true;
  }

  private void drop(ProxyServer server) {
    try {
      if (server.uri().getScheme().equals("http")) {
        for (String host : proxyHosts) {
          for (String challenge : challengeByRealm.values()) {
            dropLogin(server, host, challenge);
          }
        }
      }
      dropConnections(server);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot make HttpURLConnection forget its login: " + e, e);
    }
  }

  /** The JDK answers the first 407 from its cache, and drops that entry at the second. */
  private static void dropLogin(ProxyServer server, String host, String challenge)
      throws IOException {
    clearFaults(server);
    server.inject(Faults.httpReply(407, "Proxy-Authenticate: " + challenge).times(1));
    server.inject(Faults.httpReply(407, "Proxy-Authenticate: None"));
    HttpURLConnection connection = open("http://sockpuppet.invalid/", host, server.port());
    try {
      connection.getResponseCode();
    } finally {
      connection.disconnect();
    }
  }

  /**
   * The JDK closes an idle connection when it is asked for that site through another proxy, and an
   * unresolved address counts as another. It keeps only so many for each site.
   */
  private void dropConnections(ProxyServer server) {
    clearFaults(server);
    server.inject(Faults.close().at(Stage.ACCEPT));
    String host = server.address().getAddress().getHostAddress();
    int kept = Math.max(5, Integer.getInteger("http.maxConnections", 0));
    requestsBySite.forEach(
        (site, requests) -> {
          for (int i = 0; i < Math.min(requests, kept); i++) {
            try {
              HttpURLConnection connection = open(site, host, server.port());
              connection.connect();
              connection.disconnect();
            } catch (IOException tunnelRefused) {
              // The idle connection was closed before this one was tried.
            }
          }
        });
  }

  private static HttpURLConnection open(String url, String proxyHost, int proxyPort)
      throws IOException {
    Proxy proxy =
        new Proxy(Proxy.Type.HTTP, InetSocketAddress.createUnresolved(proxyHost, proxyPort));
    HttpURLConnection connection =
        (HttpURLConnection) URI.create(url).toURL().openConnection(proxy);
    connection.setUseCaches(false);
    connection.setConnectTimeout(TIMEOUT_MILLIS);
    connection.setReadTimeout(TIMEOUT_MILLIS);
    return connection;
  }

  /** A reset would bring the proxy's first faults back, and stop the origins of its class. */
  private static void clearFaults(ProxyServer server) {
    Proxies.clearFaults(server);
  }

  /** The port, or -1 for a Unix socket. */
  private static int port(ProxyServer server) {
    return BY_PORT.isEmpty() ? -1 : server.uri().getPort();
  }

  private static boolean isCalledByUrlConnection() {
    return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
        .walk(
            frames ->
                frames.anyMatch(
                    f -> HttpURLConnection.class.isAssignableFrom(f.getDeclaringClass())));
  }
}
