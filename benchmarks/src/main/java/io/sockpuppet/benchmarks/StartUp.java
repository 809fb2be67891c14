package io.sockpuppet.benchmarks;

import io.sockpuppet.testing.Programs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** How long a test waits for its proxy: the first time in a JVM, and every time after. */
final class StartUp {
  private static final String MOCKSERVER_JARS =
      "(?!sockpuppet-|assertj-|junit-|mockwebserver|okhttp|okio|kotlin).*";
  private static final String MOCKWEBSERVER_JARS = "(mockwebserver|okhttp|okio|kotlin).*";

  private StartUp() {}

  static void cold() throws Exception {
    try (Site site = Site.http()) {
      new Race("Fresh JVM: from the start call to the first proxied byte, ms")
          .enter(
              "Sockpuppet",
              () -> Jvm.result(Jvm.withHarness(Programs.java(), cycles("sockpuppet", site, 1))))
          .enter(
              "MockServer 9.4",
              () -> Jvm.result(Jvm.with(MOCKSERVER_JARS, cycles("mockserver", site, 1))))
          .run(1, 9);
    }
  }

  static void warm() throws Exception {
    try (Site site = Site.http()) {
      new Race("Warm: start, one request, close, ms")
          .enter(
              "Sockpuppet",
              () -> Jvm.result(Jvm.withHarness(Programs.java(), cycles("sockpuppet", site, 200))))
          .enter(
              "Sockpuppet, starting an `Origin.http` too",
              () ->
                  Jvm.result(
                      Jvm.withHarness(Programs.java(), cycles("sockpuppet+origin", site, 200))))
          .enter(
              "MockWebServer 5.5 (no proxy)",
              () -> Jvm.result(Jvm.with(MOCKWEBSERVER_JARS, cycles("mockwebserver", site, 200))))
          .enter(
              "MockServer 9.4",
              () -> Jvm.result(Jvm.with(MOCKSERVER_JARS, cycles("mockserver", site, 200))))
          .run(0, 3);
    }
  }

  static void https() throws Exception {
    Path key = Files.createTempFile("benchmark", ".jks");
    try {
      HttpsCycles.writeKey(key);
      https("Fresh JVM: the first https request through CONNECT, ms", key, 1, 9);
      https("Start, one such request, close: cycles 2 to 20, ms", key, 20, 7);
    } finally {
      Files.delete(key);
    }
  }

  private static void https(String title, Path key, int cycles, int rounds) throws Exception {
    Race race = new Race(title);
    for (String subject : List.of("sockpuppet", "bare")) {
      String[] arguments = {
        HttpsCycles.class.getName(), subject, key.toString(), Integer.toString(cycles)
      };
      race.enter(
          subject.equals("bare") ? "A bare JDK server" : "Sockpuppet",
          () -> Jvm.result(Jvm.withHarness(Programs.java(), arguments)));
    }
    race.run(0, rounds);
  }

  private static String[] cycles(String subject, Site site, int count) {
    return new String[] {
      Cycles.class.getName(), subject, Integer.toString(site.port()), Integer.toString(count)
    };
  }
}
