package io.sockpuppet;

import static io.sockpuppet.Fixture.CONNECT_ECHO;
import static io.sockpuppet.Fixture.granted;
import static io.sockpuppet.Fixture.only;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.option.Hooks;
import io.sockpuppet.recording.Event;
import io.sockpuppet.spi.Decision;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HooksTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @Test
  void letsACallbackDecideOnCredentials() throws IOException {
    ProxyServer proxy =
        fixture.start(
            ProxyServer.socks()
                .with(Hooks.credentials((source, name, password) -> password.equals(name + "!"))));

    fixture.client(proxy).send("05 02 00 02 01 03 'bob' 04 'bob!'").expect("05 02 01 00");
    fixture
        .client(proxy)
        .send("05 02 00 02 01 03 'bob' 04 'bob?'")
        .expect("05 02 01 01")
        .expectEnd();

    assertThat(proxy.handshakes().get(1).reason())
        .contains("the credential check did not accept \"bob\"");
  }

  @Test
  void letsARuleAcceptDenyOrRedirectBySourceUserAndTarget() throws IOException {
    List<SocketAddress> sources = new CopyOnWriteArrayList<>();
    ProxyServer proxy =
        fixture.start(
            ProxyServer.socks()
                .with(
                    Hooks.requests(
                        (source, request) -> {
                          sources.add(source);
                          if (request.username().isPresent()) {
                            return Decision.deny();
                          }
                          return request.target().orElseThrow().host().equals("old.test")
                              ? Decision.redirect("echo.test", 7)
                              : Decision.accept();
                        })));

    RawClient accepted = fixture.tunnel(proxy);
    granted(fixture.greeted(proxy).send("05 01 00 03 08 'old.test' 00 07"))
        .sendText("hi")
        .expectText("hi");
    fixture
        .client(proxy)
        .send("05 01 02 01 01 'm' 01 'x'" + CONNECT_ECHO)
        .expect("05 02 01 00 05 02");

    assertThat(sources).hasSize(3).startsWith(accepted.socket().getLocalSocketAddress());
    assertThat(proxy.handshakes().get(1).target()).contains(Target.of("old.test", 7));
  }

  @Test
  void servesOthersWhileCallbacksBlock() throws Exception {
    int blocked = 20;
    CountDownLatch entered = new CountDownLatch(blocked);
    CountDownLatch leave = new CountDownLatch(1);
    ProxyServer proxy =
        fixture.start(
            ProxyServer.socks()
                .with(
                    Hooks.requests(
                        (source, request) -> {
                          if (request.target().orElseThrow().port() == 9) {
                            entered.countDown();
                            leave.await(30, TimeUnit.SECONDS);
                          }
                          return Decision.accept();
                        })));
    List<RawClient> waiting = new ArrayList<>();
    for (int i = 0; i < blocked; i++) {
      waiting.add(fixture.greeted(proxy).send("05 01 00 03 09 'echo.test' 00 09"));
    }
    assertThat(entered.await(30, TimeUnit.SECONDS)).isTrue();

    fixture.tunnel(proxy).sendText("hi").expectText("hi");

    leave.countDown();
    for (RawClient client : waiting) {
      granted(client);
    }
  }

  @Test
  void refusesOnlyTheClientWhoseCallbackThrewAndKeepsTheError() throws IOException {
    AssertionError thrown = new AssertionError("from the rule");
    AtomicBoolean first = new AtomicBoolean(true);
    try (ProxyServer proxy =
        ProxyServer.socks()
            .route("*", Origin.echo())
            .with(
                Hooks.requests(
                    (source, request) -> {
                      if (first.getAndSet(false)) {
                        throw thrown;
                      }
                      return Decision.accept();
                    }))
            .start()) {
      fixture.greeted(proxy).send(CONNECT_ECHO).expect("05 01");

      fixture.tunnel(proxy).sendText("hi").expectText("hi");
      assertThat(proxy.recording().errors()).containsExactly(thrown);
    }
  }

  @Test
  void tellsListenersEachEventInOrder() throws Exception {
    BlockingQueue<Event> events = new LinkedBlockingQueue<>();
    ProxyServer proxy =
        fixture.start(ProxyServer.socks().user("a", "b").with(Hooks.events(events::add)));

    granted(
            fixture
                .client(proxy)
                .send("05 01 02 01 01 'a' 01 'b'" + CONNECT_ECHO)
                .expect("05 02 01 00"))
        .sendText("hello")
        .halfClose()
        .readToEnd();

    List<Event> told = untilClosed(events);
    assertThat(told.stream().map(Event::kind).distinct())
        .containsExactly(
            Event.Kind.ACCEPTED,
            Event.Kind.AUTHENTICATED,
            Event.Kind.CONNECTED,
            Event.Kind.DATA,
            Event.Kind.CLOSED);
    assertThat(told.stream().mapToLong(Event::bytesUp).sum()).isEqualTo(5);
    assertThat(told.stream().mapToLong(Event::bytesDown).sum()).isEqualTo(5);
    assertThat(told.get(2).connection().handshakes().get(0).outcome()).contains(Outcome.SUCCEEDED);
  }

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '"',
      value = {
        "05 01 02 01 01 'a' 01 'x', AUTHENTICATION_FAILED",
        "05 00, REQUEST_FAILED",
        "05 01 02 05 01, REQUEST_FAILED",
        "04 01 0050 00000001 'a' 00 'none.test' 00, REQUEST_FAILED"
      })
  void tellsListenersOfFailures(String sent, Event.Kind kind) throws Exception {
    BlockingQueue<Event> events = new LinkedBlockingQueue<>();
    ProxyServer proxy =
        fixture.start(ProxyServer.socks().user("a", "b").with(Hooks.events(events::add)));

    fixture.client(proxy).send(sent).halfClose().readToEnd();

    assertThat(untilClosed(events)).extracting(Event::kind).endsWith(kind, Event.Kind.CLOSED);
  }

  @Test
  void goesOnRelayingWhileAListenerBlocks() throws IOException {
    CompletableFuture<Void> leave = new CompletableFuture<Void>().orTimeout(60, TimeUnit.SECONDS);
    ProxyServer proxy =
        fixture.start(ProxyServer.socks().with(Hooks.events(event -> leave.join())));

    fixture.tunnel(proxy).sendText("hi").expectText("hi");

    assertThat(only(proxy).outcome()).contains(Outcome.SUCCEEDED);
    leave.complete(null);
  }

  private static List<Event> untilClosed(BlockingQueue<Event> events) throws InterruptedException {
    List<Event> told = new ArrayList<>();
    do {
      told.add(requireNonNull(events.poll(30, TimeUnit.SECONDS), told::toString));
    } while (told.get(told.size() - 1).kind() != Event.Kind.CLOSED);
    return told;
  }
}
