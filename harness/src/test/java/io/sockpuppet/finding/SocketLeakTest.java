package io.sockpuppet.finding;

import static io.sockpuppet.finding.Trial.connect;
import static io.sockpuppet.finding.Trial.kinds;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fixture;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.internal.finding.Judge;
import io.sockpuppet.internal.finding.SocketLeaks;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SocketLeakTest {
  private static final String LEAK = "socket-leak";

  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @ValueSource(
      strings = {"refused", "no-acceptable-method", "close", "close at=accept", "truncate bytes=3"})
  void aSocketLeftOpenAfterAFailureIsOneUntilItIsClosed(String fault) throws IOException {
    ProxyServer proxy = fixture.start("socks5://", fault);
    RawClient client = fixture.client(proxy);
    client.send("05 01 00 " + Fixture.CONNECT_ECHO).readToEnd();
    kinds(proxy).containsExactly(LEAK);

    client.close();
    // With nothing in doubt there is no wait, or this test would run into its time limit.
    assertThat(Judge.findings(proxy, Duration.ofHours(1))).isEmpty();
  }

  @Test
  void aChallengedTunnelMustBeClosedButAChallengedRequestMayBePooled() throws IOException {
    ProxyServer proxy = fixture.start("http://a:b@");
    fixture
        .client(proxy)
        .sendText("GET http://a.test/ HTTP/1.1\r\nHost: a.test\r\n\r\n")
        .readHead();
    kinds(proxy).isEmpty();

    RawClient client = fixture.client(proxy);
    client.sendText(connect("echo.test:7", "")).readHead();
    kinds(proxy).containsExactly(LEAK);

    client.sendText(connect("echo.test:7", "Proxy-Authorization: Basic YTpi\r\n")).readHead();
    kinds(proxy).isEmpty();
  }

  @Test
  void anIdleTunnelIsNoneEvenWhenTheProxyHasEndedIt() throws IOException {
    ProxyServer proxy = fixture.start("socks5://", "cut after=1 skip=1");
    fixture.tunnel(proxy);
    fixture.tunnel(proxy).sendText("x").readToEnd();
    fixture.client(proxy);
    kinds(proxy).isEmpty();
  }

  @Test
  void aLeakThatHasLastedIsRememberedWhenTheProxyLetsGo() throws IOException {
    ProxyServer proxy = fixture.start("socks5://", "refused");
    fixture.greeted(proxy).send(Fixture.CONNECT_ECHO).readToEnd();
    Fixture.await(proxy, r -> r.connections().get(0).details().containsKey("left-open"));
    proxy.close();
    kinds(proxy).containsExactly(LEAK);
  }

  @Test
  void aSocketThatTheProxyResetCannotBeJudged() throws IOException {
    ProxyServer proxy = fixture.start("socks5://", "reset");
    fixture.greeted(proxy).send(Fixture.CONNECT_ECHO).expectReset();
    kinds(proxy).isEmpty();
  }

  @Test
  void aStalledHandshakeHasFailedOnlyWhenItsClientIsFinished() throws IOException {
    ProxyServer proxy = fixture.start("socks5://", "stall");
    fixture.greeted(proxy).send(Fixture.CONNECT_ECHO);

    kinds(proxy).isEmpty();
    assertThat(Judge.findings(proxy, SocketLeaks.Client.FINISHED, Duration.ZERO))
        .singleElement()
        .asString()
        .contains(LEAK, "never answered");
  }
}
