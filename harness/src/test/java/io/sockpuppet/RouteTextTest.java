package io.sockpuppet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sockpuppet.internal.routing.Destination;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RouteTextTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "127.0.0.1:8080",
        "[::1]:0",
        "backend.test:80",
        "origin echo",
        "via socks5://127.0.0.1:1080",
        "via socks5+unix:///tmp/p.sock https://next.test:3128?tls-name=other.test socks4+ws://[::1]:1/path",
        "reject as=refused",
        "reject as=ttl-expired after=1500ms",
        "round-robin 127.0.0.1:1 127.0.0.1:2",
        "round-robin (origin greeting text=\"a(\") (origin greeting text=\":)\")",
        "random seed=-7 set-aside=0s a.test:1 (reject as=refused)",
        "first-alive set-aside=5s (round-robin (via http://a.test:1) (via http://b.test:1)) (origin greeting text=\"a) \\\" (b\")"
      })
  void writesWhatItReads(String text) {
    assertThat(Route.parse(text)).hasToString(text);
  }

  @Test
  void givesTheFactoriesTheSameText() {
    assertThat(
            Route.random(
                    3,
                    Route.via(URI.create("http://a.test:1"), URI.create("socks5://b.test:2")),
                    Route.reject(Outcome.REFUSED, Duration.ofSeconds(2)))
                .setAsideFor(Duration.ofMinutes(1)))
        .hasToString(
            "random seed=3 set-aside=1m (via http://a.test:1 socks5://b.test:2) (reject as=refused after=2s)");
    assertThat(Route.parse("  ROUND_ROBIN\ta.test:1   reject "))
        .hasToString("round-robin a.test:1 (reject as=not-allowed)");
  }

  @Test
  void showsNoPasswordButKeepsItForAnotherJvm() {
    Route route = Route.firstAlive(Route.via("socks5://alice:s(e cr\"et@a.test:1"));

    assertThat(route).hasToString("first-alive (via socks5://******@a.test:1)");
    String text = Destination.of(route).text();
    assertThat(text).isEqualTo("first-alive (via socks5://alice:s%28e%20cr%22et@a.test:1)");
    assertThat(Destination.of(Route.parse(text)).text()).isEqualTo(text);
    assertThatThrownBy(() -> Route.parse(route.toString()))
        .hasMessageContaining("the credentials are masked");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "'' | expected host:port",
        "8080 | expected host:port",
        "rejct | did you mean \"reject\"",
        "a.test:99999 | from 0 to 65535",
        "a.test:1 b.test:2 | start with round-robin",
        "http://u:secret@a.test:1 | \"via\" and the URI",
        "u:secret@a.test:1 | takes no credentials",
        "via | needs a proxy's URI",
        "via socks5://u:secret@a.test | needs a port",
        "via sock5://u:secret@a.test:1 | did you mean",
        "via socks5://u:secret@a.test:1?tls-ca=x | unknown upstream option",
        "via https://a.test:1?tls-ca=/no/such/file | is not a file",
        "via ss://aes-256-gmc:secret@a.test:1 | aes-256-gcm",
        "via socks4+unix:///a%00b | a path cannot hold a NUL",
        "via http://a.test:1/path | take a path",
        "via http://a.test:1 socks5+unix:///p | only the first proxy",
        "reject as=succeeded | unknown value",
        "reject after=2 | with a unit",
        "reject refused | expected key=value",
        "reject afer=1s | did you mean \"after\"",
        "reject as=refused as=refused | given twice",
        "round-robin | at least one member",
        "round-robin seed=1 a.test:1 | unknown key",
        "random (a.test:1 | ( is not closed",
        "random a.test:1) | has no (",
        "random () | expected host:port",
        "random (origin greeting text=\") | quote is not closed"
      })
  void namesTheMistakeAndNoPassword(String text, String message) {
    assertThatThrownBy(() -> Route.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith("bad route ")
        .hasMessageContaining(message)
        .hasMessageNotContaining("secret");
  }

  @Test
  void hasNoTextForAnotherJvmIfAMemberIsCode() {
    assertThat(
            Destination.of(Route.firstAlive(Route.to(Origin.echo()), Route.to(Origin.manual())))
                .text())
        .isNull();
  }

  @Test
  void refusesFactoryArgumentsThatHaveNoMeaning() {
    assertThatThrownBy(() -> Route.reject(Outcome.SUCCEEDED))
        .hasMessageContaining("but got SUCCEEDED");
    assertThatThrownBy(() -> Route.reject(Outcome.REFUSED, Duration.ofSeconds(-1)))
        .hasMessageContaining("from zero");
    assertThatThrownBy(() -> Route.firstAlive(new Route() {}))
        .hasMessageContaining("not by implementing it");
  }

  @Test
  void aPasswordWithASpaceIsInNoMessage() {
    for (String text :
        List.of(
            "via socks5://alice:open sesame@127.0.0.1:1",
            "random (via http://alice:open  sesame@a.test:1) a.test:2")) {
      assertThatThrownBy(() -> Route.parse(text))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("%20")
          .hasMessageNotContainingAny("open", "sesame")
          .hasNoCause();
    }
  }
}
