package io.sockpuppet.junit;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static io.sockpuppet.junit.Scene.ECHO;
import static io.sockpuppet.junit.Scene.failure;
import static io.sockpuppet.junit.Scene.now;
import static io.sockpuppet.junit.Scene.patiently;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.recording.Recorded;
import io.sockpuppet.recording.Recording;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@WithSocksProxy
class DuringTest {
  private static final Duration HOUR = Duration.ofHours(1);

  @RegisterExtension final Scene scene = new Scene();
  @InjectProxy ProxyServer proxy;
  private final Origin origin = Origin.echo();

  @BeforeEach
  void route() {
    proxy.route("echo.test", origin);
  }

  @Test
  void failsAsSoonAsALateRetryComes() throws IOException {
    scene.socks(proxy, ECHO);
    Late late = new Late(proxy, () -> scene.socks(proxy, ECHO));
    failure(() -> now(late).during(HOUR).hasHandshakeCount(1))
        .isEqualTo(
            "It held at first, but not for all of 3600 s.\nExpected 1 handshake, but the proxy saw 2.");
  }

  @Test
  void goesOnToTheEntryThatIsPicked() throws IOException {
    RawClient client = scene.socks(proxy, ECHO);
    Late late = new Late(proxy, client::close);
    failure(() -> now(late).during(HOUR).connection(0).isOpen()).contains("the client closed it");
  }

  @Test
  void watchesEachAssertionForAllOfTheTimeOnceItHolds() throws IOException {
    List<Duration> waits = new ArrayList<>();
    Late late = new Late(proxy, () -> scene.socks(proxy, ECHO));
    Recorded watched =
        new Recorded() {
          @Override
          public Recording recording() {
            return late.recording();
          }

          @Override
          public Recording awaitRecording(Predicate<Recording> condition, Duration timeout) {
            waits.add(timeout);
            return late.awaitRecording(condition, timeout);
          }
        };
    Duration moment = Duration.ofMillis(20);

    assertThat(watched).during(moment).within(HOUR).hasConnectionCount(1).hasHandshakeCount(1);

    assertEquals(List.of(HOUR, moment, moment), waits);
  }

  @Test
  void aHandshakeUnderWayIsNoFailure() throws IOException {
    scene.socks(proxy, ECHO);
    RawClient slow = scene.open(proxy);
    Late finishing = new Late(proxy, () -> slow.send("05 01 00 " + ECHO).read(10));
    Recorded beginning =
        new Recorded() {
          private boolean begun;

          @Override
          public Recording recording() {
            return proxy.recording();
          }

          @Override
          public Recording awaitRecording(Predicate<Recording> condition, Duration timeout) {
            Recorded next =
                begun ? finishing : new Late(proxy, () -> slow.send("05 01 00").expect("05 00"));
            begun = true;
            return next.awaitRecording(condition, timeout);
          }
        };

    patiently(beginning).during(Duration.ofMillis(20)).hasNoProtocolViolations();

    now(proxy).hasHandshakeCount(2).lastHandshake().hasTarget("echo.test", 7);
  }

  @Test
  void anOriginCanBeWatchedToo() throws Exception {
    assertThat(origin).during(Duration.ofMillis(20)).wasNotReached();
    CompletableFuture<String> verdict =
        CompletableFuture.supplyAsync(
            () -> Scene.message(() -> assertThat(origin).during(HOUR).hasVisitCount(0)),
            work -> new Thread(work).start());

    scene.socks(proxy, ECHO);

    org.assertj.core.api.Assertions.assertThat(verdict.get(1, TimeUnit.MINUTES))
        .contains("Expected 0 visits, but the origin had 1.");
  }

  @Test
  void anInterruptIsNoProofThatItHeld() {
    Late late = new Late(proxy, () -> Thread.currentThread().interrupt());
    try {
      failure(() -> now(late).during(HOUR).hasNoConnections()).contains("was interrupted");
    } finally {
      Thread.interrupted();
    }
  }

  @Test
  void refusesANegativeTime() {
    assertThrows(IllegalArgumentException.class, () -> now(proxy).during(Duration.ofMillis(-1)));
  }
}
