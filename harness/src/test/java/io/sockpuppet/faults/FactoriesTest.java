package io.sockpuppet.faults;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.sockpuppet.Fault;
import io.sockpuppet.Faults;
import io.sockpuppet.Fixture;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.Stage;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The typed factories. The other tests of faults use the text forms. */
class FactoriesTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  static Stream<Arguments> answers() {
    String request = "05 01 00" + Fixture.CONNECT_ECHO;
    return Stream.of(
        arguments(Faults.generalFailure(), request, "05 00 05 01 00 01"),
        arguments(Faults.notAllowed(), request, "05 00 05 02 00 01"),
        arguments(Faults.networkUnreachable(), request, "05 00 05 03 00 01"),
        arguments(Faults.hostUnreachable(), request, "05 00 05 04 00 01"),
        arguments(Faults.commandNotSupported(), request, "05 00 05 07 00 01"),
        arguments(Faults.addressNotSupported(), request, "05 00 05 08 00 01"),
        arguments(Faults.reply(0xf0), request, "05 00 05 f0 00 01"),
        arguments(Faults.noAcceptableMethod(), "05 01 00", "05 ff"),
        arguments(Faults.forceMethod(2), "05 01 00", "05 02"),
        arguments(Faults.authFailure(), "05 02 00 02 01 01 'a' 01 'b'", "05 02 01 01"));
  }

  @ParameterizedTest
  @MethodSource("answers")
  void aSocks5ClientGetsTheCodeOfRfc1928(Fault fault, String sent, String answer)
      throws IOException {
    fixture.client(fixture.start(ProxyServer.socks().fault(fault))).send(sent).expect(answer);
  }

  static Stream<Arguments> texts() {
    return Stream.of(
        arguments(Faults.close().at(Stage.ACCEPT), "close at=accept"),
        arguments(Faults.reset().at(Stage.REPLY), "reset at=reply"),
        arguments(Faults.stall().at(Stage.BIND), "stall at=bind"),
        arguments(Faults.truncate(3), "truncate bytes=3"),
        arguments(Faults.split(3), "split size=3"),
        arguments(Faults.coalesce(), "coalesce"),
        arguments(Faults.bandwidth(2048), "bandwidth rate=2KiB"),
        arguments(Faults.batch(ofMillis(7)), "batch for=7ms"),
        arguments(Faults.blackhole(ofMillis(7)), "blackhole after=7ms"),
        arguments(Faults.corrupt(), "corrupt"),
        arguments(Faults.udpLossEvery(3), "udp-loss every=3"),
        arguments(Faults.udpDuplicate(), "udp-duplicate"),
        arguments(Faults.udpReorder(), "udp-reorder"),
        arguments(Faults.udpDelay(ofMillis(7)), "udp-delay for=7ms"),
        arguments(Faults.udpDelay(ofMillis(7), ofMillis(2)), "udp-delay for=7ms jitter=2ms"),
        arguments(Faults.udpCorrupt(), "udp-corrupt"),
        arguments(Faults.udpMtu(500), "udp-mtu size=500"),
        arguments(Faults.h2Reset(), "h2-reset"),
        arguments(Faults.h2GoAway(), "h2-goaway"));
  }

  @ParameterizedTest
  @MethodSource("texts")
  void eachArgumentGoesToItsKey(Fault fault, String text) {
    assertThat(fault).hasToString(text).isEqualTo(Fault.parse(text));
  }
}
