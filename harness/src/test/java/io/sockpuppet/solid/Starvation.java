package io.sockpuppet.solid;

import io.sockpuppet.ProxyServer;
import io.sockpuppet.Route;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * A workload: a proxy in a fresh JVM runs out of descriptors before its first client, and must
 * serve once it has them again. With 0 spare it cannot accept; with more, the shortage strikes at a
 * later step. The arguments are how long it lasts in milliseconds, the numbers of spare descriptors
 * to try, with commas, and listener URIs. A number with {@code +log} behind it has logging set up,
 * but not yet used.
 */
public final class Starvation {
  private Starvation() {}

  public static void main(String[] args) throws Exception {
    long millis = Long.parseLong(args[0]);
    for (String uri : List.of(args).subList(2, args.length)) {
      long most = 0;
      for (String spare : args[1].split(",")) {
        most = Math.max(most, run(uri, spare, millis));
      }
      System.out.printf(
          "%s served again after %,d ms with %s descriptors spare; its loops used at most %d ms of CPU meanwhile%n",
          uri, millis, args[1], most);
    }
  }

  /** Returns the milliseconds of CPU that the event loops used during the shortage. */
  static long run(String uri, String spare, long millis) throws Exception {
    Path directory = Files.createTempDirectory("starvation");
    Path ca = directory.resolve("ca.pem");
    Path log = directory.resolve("log");
    boolean tls = uri.matches("(https|trojan|\\w+\\+tls):.*");
    Process child =
        new ProcessBuilder(
                "sh",
                "-c",
                "ulimit -n 64 && exec \"$@\"",
                "sh",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                // No thread may end while the threads are read.
                "-XX:-UseDynamicNumberOfCompilerThreads",
                // Otherwise the JVM opens files about its container at moments of its own.
                "-XX:-UseContainerSupport",
                "-cp",
                classPath(),
                Starved.class.getName(),
                tls ? uri + "?tls-ca-export=" + ca : uri,
                spare)
            .redirectError(log.toFile())
            .start();
    child
        .onExit()
        .orTimeout(millis + 90_000, TimeUnit.MILLISECONDS)
        .exceptionally(late -> child.destroyForcibly());
    try (BufferedReader out = child.inputReader();
        ProxyServer front = ProxyServer.start("socks5://?connect-time=60s")) {
      front.route("*", Route.via(out.readLine() + (tls ? "?tls-ca=" + ca : "")));
      long used;
      try (Client first = new Client(front.address())) {
        first.ask(1, "a.test").send("ping");
        Check.that("short".equals(out.readLine()), "It did not report the shortage");
        long before = loopTime(child);
        // The time over which CPU is measured.
        child.waitFor(millis, TimeUnit.MILLISECONDS);
        used = (loopTime(child) - before) / 1_000_000;
        child.getOutputStream().write(1);
        child.getOutputStream().flush();
        Check.that("plenty".equals(out.readLine()), "It did not give the descriptors back");
      }
      try (Client second = new Client(front.address())) {
        second.tunnel("a.test").echo("ping");
      }
      child.getOutputStream().close();
      Check.equal(child.waitFor(), 0, "exit status");
      Check.that(used < millis / 2, "The loops spun: " + used + " ms of CPU in " + millis);
      return used;
    } catch (IOException | RuntimeException | AssertionError e) {
      // At the end of its input it prints the errors that its proxy recorded.
      child.getOutputStream().close();
      child.waitFor(Check.DEADLINE.toSeconds(), TimeUnit.SECONDS);
      throw new AssertionError(
          uri + " with " + spare + " spare failed. It printed:\n" + Files.readString(log), e);
    } finally {
      child.destroyForcibly();
      Files.deleteIfExists(ca);
      Files.delete(log);
      Files.delete(directory);
    }
  }

  /** The nanoseconds for which the process's event loops have run. */
  private static long loopTime(Process process) throws IOException {
    long sum = 0;
    try (Stream<Path> tasks = Files.list(Path.of("/proc/" + process.pid() + "/task"))) {
      for (Path task : tasks.toList()) {
        if (Files.readString(task.resolve("comm")).startsWith("sockpuppet-io")) {
          sum += Long.parseLong(Files.readString(task.resolve("schedstat")).split(" ")[0]);
        }
      }
    }
    Check.that(sum > 0, "The system does not tell the loops' CPU time");
    return sum;
  }

  /** The harness and the workloads, and nothing else. */
  static String classPath() throws URISyntaxException {
    return locate(ProxyServer.class) + File.pathSeparator + locate(Starved.class);
  }

  private static Path locate(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }
}
