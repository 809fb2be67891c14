package io.sockpuppet.benchmarks;

import io.sockpuppet.testing.Ports;
import io.sockpuppet.testing.Program;
import io.sockpuppet.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** A proxy in a process of its own, listening on loopback. */
record Peer(Program program, int port) implements AutoCloseable {
  private static final String PASSWORD = "benchmark";

  static Peer sockpuppet(String java, String scheme, String... jvmFlags) {
    int port = Ports.free();
    String[] rest =
        Stream.concat(
                Stream.of(jvmFlags), Stream.of(Serve.class.getName(), scheme + "127.0.0.1:" + port))
            .toArray(String[]::new);
    return start(port, Jvm.withHarness(java, rest));
  }

  /** The server's jar, as users run it. Its line for each connection goes to no terminal. */
  static Peer serve() {
    int port = Ports.free();
    return start(
        port,
        List.of(
            "sh",
            "-c",
            "exec \"$@\" >/dev/null",
            "sh",
            Programs.java(),
            "-jar",
            "fixtures/server/target/sockpuppet.jar",
            "serve",
            "socks5://127.0.0.1:" + port));
  }

  static Peer sockpuppetShadowsocks(String java, String method) {
    return sockpuppet(java, "ss://" + method + ":" + PASSWORD + "@");
  }

  static Peer dante() throws IOException {
    int port = Ports.free();
    Path folder = Files.createTempDirectory("dante");
    Path config =
        Files.writeString(
            folder.resolve("danted.conf"),
            """
        logoutput: stderr
        internal: 127.0.0.1 port = %d
        external: 127.0.0.1
        clientmethod: none
        socksmethod: none
        client pass { from: 127.0.0.0/8 to: 127.0.0.0/8 }
        socks pass { from: 127.0.0.0/8 to: 127.0.0.0/8 }
        """
                .formatted(port));
    folder.toFile().deleteOnExit();
    config.toFile().deleteOnExit();
    folder.resolve("pid").toFile().deleteOnExit();
    return start(
        port,
        List.of(
            Programs.require("danted", "dante-server"),
            "-f",
            config.toString(),
            "-p",
            folder.resolve("pid").toString()));
  }

  static Peer microsocks() {
    int port = Ports.free();
    return start(
        port,
        List.of(
            Programs.require("microsocks", "microsocks"),
            "-i",
            "127.0.0.1",
            "-p",
            Integer.toString(port)));
  }

  static Peer ssServer(String method) {
    int port = Ports.free();
    return start(
        port,
        List.of(
            Programs.require("ss-server", "shadowsocks-libev"),
            "-s",
            "127.0.0.1",
            "-p",
            Integer.toString(port),
            "-d",
            "127.0.0.1",
            "-m",
            method,
            "-k",
            PASSWORD));
  }

  static Peer ssLocal(String method, Peer server) {
    int port = Ports.free();
    return start(
        port,
        List.of(
            Programs.require("ss-local", "shadowsocks-libev"),
            "-s",
            "127.0.0.1",
            "-p",
            Integer.toString(server.port),
            "-b",
            "127.0.0.1",
            "-l",
            Integer.toString(port),
            "-m",
            method,
            "-k",
            PASSWORD));
  }

  /** Not every peer says when it listens, so its port is tried until it answers. */
  private static Peer start(int port, List<String> command) {
    Program program = Program.start(command, Map.of());
    long deadline = System.nanoTime() + Duration.ofSeconds(30).toNanos();
    while (System.nanoTime() < deadline && program.process().isAlive()) {
      try {
        Socks.open(port).close();
        return new Peer(program, port);
      } catch (IOException e) {
        LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
      }
    }
    program.close();
    throw new IllegalStateException(command + " did not listen:\n" + program.output());
  }

  @Override
  public void close() {
    program.close();
  }
}
