package io.sockpuppet.junit;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sockpuppet.Fault;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.Marker;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretsInFailuresTest {
  private static final Marker MARKER = new Marker("Zq7xK9vW2mJ4");
  private static final String M = MARKER.text();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/Zq7xK9vW2mJ4",
        "/%5Aq7xK9vW2mJ%34/a",
        "/YTpacTd4Szl2VzJtSjQ=",
        "/?p=Zq7xK9vW2mJ4"
      })
  void aDirectVisitDoesNotShowTheProxysPassword(String path) throws IOException {
    Origin origin = Origin.parse("http");
    try (ProxyServer proxy =
            ProxyServer.builder("socks5://alice:" + M + "@").route("a.test", origin).start();
        RawClient client = RawClient.to(origin.address())) {
      client.sendText("GET " + path + " HTTP/1.1\r\nHost: a.test\r\n\r\n").readHead();

      failsWithoutTheSecret(() -> assertThat(origin).wasNotReached());
      failsWithoutTheSecret(() -> assertThat(proxy).hasNoFindings());
      assertThat(origin.recording().visits().get(0).requests().get(0).requestTarget())
          .isEqualTo(path);
    }
  }

  @Test
  void aHeaderOrPayloadThatFailsAnAssertionIsNotShown() throws IOException {
    String token = "Tk4pW8zR1xN5";
    Fault fault = Fault.parse("http-reply header=\"Set-Cookie: " + token + "\"");
    try (ProxyServer proxy =
            ProxyServer.builder("http://").route("a.test", Origin.echo()).fault(fault).start();
        RawClient client = RawClient.to(proxy.address())) {
      client
          .sendText(
              "CONNECT a.test:80 HTTP/1.1\r\nHost: a.test:80\r\nX-Api-Key: " + token + "\r\n\r\n")
          .readHead();
      client.sendText("GET /?t=" + token + " HTTP/1.1\r\nX-Odd: " + token + "\r\n\r\n").readHead();

      Marker marker = new Marker(token);
      failsWithout(marker, () -> assertThat(proxy).receivedNoOriginHeaders("X-Api-Key"));
      failsWithout(marker, () -> assertThat(proxy).handshake(0).hasHeader("X-Api-Key", "other"));
      failsWithout(marker, () -> assertThat(proxy).connection(0).hasPayloadUp("other"));
    }
  }

  private static void failsWithoutTheSecret(ThrowingCallable assertion) {
    failsWithout(MARKER, assertion);
  }

  private static void failsWithout(Marker marker, ThrowingCallable assertion) {
    assertThatThrownBy(assertion)
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("******")
        .satisfies(
            failure ->
                assertThat(marker.foundIn(failure.getMessage()))
                    .as(failure.getMessage())
                    .isEmpty());
  }
}
