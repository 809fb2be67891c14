package io.sockpuppet.benchmarks;

import io.sockpuppet.testing.Program;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** {@code serve} as a test suite meets it: every round has new processes, and no warming up. */
final class FreshServer {
  private static final int CLIENTS = 8;
  private static final int CONNECTIONS = 20_000;

  private FreshServer() {}

  static void idle() throws Exception {
    measure("");
  }

  static void busy() throws Exception {
    List<Program> loops = new ArrayList<>();
    try {
      // Each loop ends by itself if this process does.
      for (int core = 0; core < Runtime.getRuntime().availableProcessors(); core++) {
        loops.add(Program.start(List.of("sh", "-c", "while kill -0 $PPID; do :; done"), Map.of()));
      }
      measure(", beside a busy loop on each core");
    } finally {
      loops.forEach(Program::close);
    }
  }

  private static void measure(String where) throws Exception {
    new Race("The first 20,000 SOCKS5 connections from 8 clients" + where + ", per second")
        .enter("`serve`", () -> connectionRate(Peer.serve()))
        .enter("Dante", () -> connectionRate(Peer.dante()))
        .enter("microsocks", () -> connectionRate(Peer.microsocks()))
        .run(0, 3);
    new Race("The first SOCKS5 download, of 2 GiB" + where + ", MB/s")
        .enter("`serve`", () -> downloadRate(Peer.serve()))
        .enter("Dante", () -> downloadRate(Peer.dante()))
        .run(0, 5);
  }

  private static double connectionRate(Peer proxy) throws Exception {
    ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
    try (proxy;
        Site site = Site.source(CLIENTS)) {
      Callable<Integer> client =
          () -> {
            ByteBuffer buffer = ByteBuffer.allocateDirect(16);
            for (int i = 0; i < CONNECTIONS / CLIENTS; i++) {
              try (SocketChannel channel = Socks.connect(proxy.port(), site.port())) {
                Site.download(channel, buffer, 1);
              }
            }
            return CONNECTIONS / CLIENTS;
          };
      long start = System.nanoTime();
      int made = 0;
      for (Future<Integer> done :
          clients.invokeAll(Collections.nCopies(CLIENTS, client), 5, TimeUnit.MINUTES)) {
        made += done.get();
      }
      return made / Race.secondsSince(start);
    } finally {
      clients.shutdownNow();
    }
  }

  private static double downloadRate(Peer proxy) throws Exception {
    try (proxy;
        Site site = Site.source(1)) {
      return Traffic.rate(Socks.connect(proxy.port(), site.port()), 2L << 30);
    }
  }
}
