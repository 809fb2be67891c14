package io.sockpuppet.internal.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;

import io.sockpuppet.Fault;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.Route;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever a user writes, the complaint about it can be read. */
class LongTextTest {
  private static final String LONG = "x".repeat(900_000);

  static Stream<Named<ThrowingCallable>> mistakes() {
    return Stream.of(
        named("kind", () -> Fault.parse(LONG)),
        named("key", () -> Fault.parse("refused " + LONG + "=1")),
        named("number", () -> Fault.parse("refused probability=" + "1".repeat(900_000) + "x")),
        named("keys", () -> Fault.parse("http-reply" + " header=a:b".repeat(80_000) + " x=1")),
        named("hex", () -> Fault.parse("raw hex=" + LONG)),
        named("regex", () -> Fault.parse("refused host=~\\p{" + LONG + "}")),
        named("route", () -> Route.parse(LONG)),
        named("origin", () -> Route.parse("origin " + LONG)),
        named("upstream", () -> Route.parse("via " + LONG + "://a.test:1")),
        named("scheme", () -> ProxyServer.builder(LONG + "://")),
        named("method", () -> ProxyServer.start("ss://" + LONG + ":a@")),
        named("option", () -> ProxyServer.socks().option(LONG, "1")),
        named("value", () -> ProxyServer.builder("https://").option("tls-cert", LONG + "\0")),
        named("pattern", () -> ProxyServer.socks().route(LONG + " ", Route.parse("reject"))));
  }

  @ParameterizedTest
  @MethodSource("mistakes")
  void keepsTheComplaintShort(ThrowingCallable mistake) {
    assertThatThrownBy(mistake)
        .isInstanceOf(IllegalArgumentException.class)
        .message()
        .contains("characters ...]")
        .hasSizeLessThan(2500);
  }

  @Test
  void quotesBothEndsOfALongTextAndCutsNoCharacterInTwo() {
    String clef = Character.toString(0x1d11e);
    assertThat(Text.quote("a" + clef.repeat(1000) + "z"))
        .isEqualTo("\"a" + clef.repeat(100) + "[... 850 characters ...]" + clef.repeat(50) + "z\"");
  }

  @Test
  void suggestsOnlyAWordThatIsNear() {
    List<String> valid = List.of("serve", "check");
    assertThat(Text.unknown("command", "sevre", valid))
        .isEqualTo("unknown command \"sevre\"; did you mean \"serve\"? Valid: serve, check");
    assertThat(Text.unknown("command", "start", valid))
        .isEqualTo("unknown command \"start\". Valid: serve, check");
  }
}
