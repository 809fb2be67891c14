package io.sockpuppet.benchmarks;

import com.sun.management.ThreadMXBean;
import io.sockpuppet.Faults;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.ProxyAssertions;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Whether ten times the work takes more than ten times the time or the memory. */
final class Scaling {
  private static final ByteBuffer BUFFER = ByteBuffer.allocateDirect(256 << 10);
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private interface Work {
    void run(ProxyServer proxy, int amount) throws IOException;
  }

  private Scaling() {}

  static void measure() throws Exception {
    try (Site site = Site.source(1)) {
      Work nothing = (proxy, amount) -> {};
      Work connect = (proxy, amount) -> fetch(proxy, site, amount, 1);
      compare("connections", 1000, nothing, connect);
      compare(
          "routes, then 200 connections that match none",
          1000,
          nothing,
          (proxy, amount) -> {
            for (int i = 0; i < amount; i++) {
              proxy.route("host" + i + ".test", new InetSocketAddress(Socks.LOOPBACK, site.port()));
            }
            connect.run(proxy, 200);
          });
      compare(
          "faults, then 200 connections that match none",
          1000,
          nothing,
          (proxy, amount) -> {
            for (int i = 0; i < amount; i++) {
              proxy.inject(Faults.refused().host("host" + i + ".test"));
            }
            connect.run(proxy, 200);
          });
      compare(
          "MiB through a tunnel",
          200,
          nothing,
          (proxy, amount) -> fetch(proxy, site, 1, (long) amount << 20));
      compare(
          "handshakes, asserted on",
          1000,
          connect,
          (proxy, amount) ->
              ProxyAssertions.assertThat(proxy)
                  .hasHandshakeCount(amount)
                  .hasOnlyHandshakes(handshake -> handshake.hasTarget("127.0.0.1", site.port()))
                  .hasNoProtocolViolations());
    }
  }

  private static void compare(String what, int amount, Work before, Work work) throws Exception {
    for (boolean memory : List.of(false, true)) {
      Race race =
          new Race(
              what.substring(0, 1).toUpperCase(Locale.ROOT)
                  + what.substring(1)
                  + (memory ? ", MB allocated" : ", ms"));
      for (int size : List.of(amount * 10, amount)) {
        race.enter(String.format(Locale.ROOT, "%,d", size), () -> cost(size, before, work, memory));
      }
      race.run(memory ? 0 : 2, memory ? 1 : 5);
    }
  }

  private static double cost(int amount, Work before, Work work, boolean memory)
      throws IOException {
    try (ProxyServer proxy = ProxyServer.socks().start()) {
      before.run(proxy, amount);
      long allocated = allocated();
      long start = System.nanoTime();
      work.run(proxy, amount);
      return memory ? (allocated() - allocated) / 1e6 : Race.secondsSince(start) * 1e3;
    }
  }

  private static long allocated() {
    return Arrays.stream(THREADS.getThreadAllocatedBytes(THREADS.getAllThreadIds())).sum();
  }

  private static void fetch(ProxyServer proxy, Site site, int connections, long bytes)
      throws IOException {
    for (int i = 0; i < connections; i++) {
      try (SocketChannel channel = Socks.connect(proxy.port(), site.port())) {
        Site.download(channel, BUFFER, bytes);
      }
    }
  }
}
