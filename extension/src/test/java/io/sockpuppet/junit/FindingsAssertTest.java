package io.sockpuppet.junit;

import static io.sockpuppet.junit.Scene.ECHO;
import static io.sockpuppet.junit.Scene.failure;
import static io.sockpuppet.junit.Scene.message;
import static io.sockpuppet.junit.Scene.now;
import static io.sockpuppet.junit.Scene.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Faults;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code hasNoFindings} and {@code hasNoEarlyBytes}. The harness tests each rule. */
@WithSocksProxy
class FindingsAssertTest {
  @RegisterExtension final Scene scene = new Scene();
  @InjectProxy ProxyServer proxy;
  private final Origin origin = Origin.http(204, "");

  @BeforeEach
  void route() {
    proxy.route("echo.test", origin);
  }

  @Test
  void aClientThatNeverCameDoesNotPass() {
    failure(() -> now(proxy).hasNoFindings()).contains("nothing connected to the proxy");
  }

  @Test
  void aFailureListsEveryFindingWithItsExchange() throws IOException {
    RawClient client = scene.socks(proxy, ECHO);
    patiently(proxy).hasNoFindings();

    client.sendText("GET /in HTTP/1.1\r\nHost: b.test\r\n\r\n").readHead();
    try (RawClient direct = RawClient.to(origin.address())) {
      direct.sendText("GET /around HTTP/1.1\r\nHost: echo.test\r\n\r\n").readHead();
    }
    assertThat(message(() -> patiently(proxy).hasNoFindings()))
        .startsWith("Expected no findings, but the client has 2 findings.")
        .containsSubsequence(
            "bypass: ", "direct: GET /around", "wrong-tunnel: ", "CONNECT echo.test:7", "GET /in");
  }

  @Test
  void itWaitsForARefusedSocketToClose() throws IOException {
    proxy.inject(Faults.refused());
    RawClient client = scene.socks(proxy, ECHO).expectEnd();

    assertThat(message(() -> now(proxy).hasNoFindings()))
        .contains(
            "socket-leak: The client left connection 1 open after the proxy answered \"connection refused\".");
    patiently(new Late(proxy, client::close)).hasNoFindings();
  }

  @Test
  void itCannotPassWhenConnectionsWereLetGo() throws IOException {
    try (ProxyServer small = ProxyServer.start("socks5://?recording-size=4KiB")) {
      for (int i = 0; i < 10; i++) {
        scene.socks(small, ECHO).expectEnd().close();
      }
      failure(() -> patiently(small).hasNoFindings()).contains("cannot tell");
    }
  }

  @Test
  void earlyBytesFailOnlyTheirOwnAssertion() throws IOException {
    scene.socks(proxy, ECHO).sendText("GET / HTTP/1.1\r\nHost: echo.test\r\n\r\n").readHead();
    scene.open(proxy).send("05 01 00 05 01 00 " + ECHO).read(12);

    patiently(proxy).hasNoFindings().handshake(0).hasNoEarlyBytes();
    failure(() -> patiently(proxy).handshake(1).hasNoEarlyBytes())
        .isEqualTo(
            "Expected the client to wait for the proxy's answer, but it sent 16 bytes before it.");
  }

  @Test
  void aStallShowsThoseThatComeInAWriteOfTheirOwn() throws IOException {
    proxy.inject(Faults.stall());
    RawClient client = scene.open(proxy).send("05 01 00").expect("05 00").send("05 01 00 " + ECHO);
    patiently(proxy).singleHandshake().hasNoEarlyBytes();

    client.sendText("too early");
    patiently(proxy).hasHandshake(h -> h.hasDetail("early-bytes", "9"));
    failure(() -> patiently(proxy).singleHandshake().hasNoEarlyBytes()).contains("sent 9 bytes");
  }

  @Test
  void aProtocolWithoutAnAnswerHasNothingToWaitFor() throws IOException {
    try (ProxyServer passthrough = ProxyServer.start("tcp://?target=echo.test:7")) {
      scene.open(passthrough.route("echo.test", Origin.echo())).sendText("a").expectText("a");
      failure(() -> patiently(passthrough).singleHandshake().hasNoEarlyBytes())
          .endsWith("handshake has none.");
    }
  }
}
