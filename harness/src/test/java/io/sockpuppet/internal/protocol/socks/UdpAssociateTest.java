package io.sockpuppet.internal.protocol.socks;

import static io.sockpuppet.Fixture.only;
import static io.sockpuppet.internal.protocol.socks.Association.TO_ECHO;
import static io.sockpuppet.internal.protocol.socks.Association.dropped;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Direction;
import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.option.Limits;
import io.sockpuppet.option.SocksOptions;
import io.sockpuppet.recording.Datagram;
import io.sockpuppet.testing.Hex;
import io.sockpuppet.testing.Ports;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** UDP ASSOCIATE, by RFC 1928 section 7. */
class UdpAssociateTest {
  private static final String ASSOCIATE = "05 03 00 01 00000000 0000";

  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "01 7f010203 | 127.1.2.3:53",
        "03 08 'dns.test' | dns.test:53",
        "04 2001 0db8 0000 0000 0000 0000 0000 0001 | [2001:db8::1]:53"
      })
  void relaysToEachKindOfAddressAndAnswersInItsName(String host, String target) throws IOException {
    ProxyServer proxy = fixture.start("socks5://").route("*", Origin.echo());
    String datagram = "0000 00" + host + "0035 'query'";
    Association.open(fixture, proxy).send(datagram).expect(datagram);
    assertThat(proxy.datagrams())
        .allSatisfy(d -> assertThat(d.target().orElseThrow()).hasToString(target))
        .allSatisfy(d -> assertThat(d.payload().kept().utf8()).isEqualTo("query"))
        .extracting(Datagram::direction)
        .containsExactly(Direction.UP, Direction.DOWN);
    assertThat(proxy.datagrams().get(0).clientBytes().toByteArray()).isEqualTo(Hex.bytes(datagram));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 1473, 65_507 - 16})
  void relaysPayloadsFromEmptyToTheLargest(int size) throws IOException {
    ProxyServer proxy = fixture.start("socks5://");
    Association.open(fixture, proxy).echo("x".repeat(size));
    assertThat(proxy.datagrams().get(1).payload().size()).isEqualTo(size);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "0000 01 03 09 'echo.test' 0007 'x' | it is fragment 1",
        "0000 81 03 09 'echo.test' 0007 'x' | it is fragment 129",
        "0001 00 03 09 'echo.test' 0007 'x' | (reserved bytes, offset 0)",
        "0000 00 09 7f000001 0007 'x' | (address type, offset 3)",
        "0000 00 01 7f00 | (IPv4 address, offset 4)",
        "0000 00 03 09 'none.test' 0007 'x' | no route for none.test:7"
      })
  void dropsAndRecordsABadDatagramAndGoesOn(String datagram, String reason) throws IOException {
    ProxyServer proxy = fixture.start("socks5://");
    Association.open(fixture, proxy).send(datagram).echo("next");
    assertThat(dropped(proxy).dropReason().orElseThrow()).contains(reason);
    assertThat(dropped(proxy).clientBytes().toByteArray()).isEqualTo(Hex.bytes(datagram));
  }

  @Test
  void answersFromAnAddressIfAskedTo() throws IOException {
    ProxyServer proxy = fixture.start("socks5://?udp-answer-from=address");
    Origin echo = Origin.echo();
    proxy.route("echo.test", echo);
    int port = echo.address().getPort();

    Association.open(fixture, proxy)
        .send(Association.TO_ECHO + "'ping'")
        .expect("0000 00 01 7f000001 %04x 'ping'".formatted(port));
  }

  @Test
  void losesEveryThirdDatagramOfEachAssociation() throws IOException {
    ProxyServer proxy = fixture.start("socks5://", "udp-loss every=3 direction=down");
    for (int round = 0; round < 2; round++) {
      Association association = Association.open(fixture, proxy);
      association.echo("1");
      association.echo("2");
      association.send(TO_ECHO + "'3'").echo("4");
    }
    assertThat(proxy.recording().droppedDatagramCount(Direction.DOWN)).isEqualTo(2);
    assertThat(proxy.recording().relayedDatagramCount(Direction.UP)).isEqualTo(8);
  }

  @Test
  void losesTheSameDatagramsForTheSameSeed() throws IOException {
    List<String> lost = lostUnder("udp-loss rate=0.3 seed=7 direction=up");
    assertThat(lost)
        .hasSizeBetween(15, 45)
        .isEqualTo(lostUnder("udp-loss rate=0.3 seed=7 direction=up"));
    assertThat(lostUnder("udp-loss rate=0.3 seed=8 direction=up")).isNotEqualTo(lost);
  }

  @Test
  void takesDatagramsOnlyFromThePortThatTheRequestGave() throws IOException {
    ProxyServer proxy = fixture.start("socks5://");
    DatagramSocket socket = Association.socket(fixture);
    Association association =
        Association.open(
            fixture, proxy, socket, "01 7f000001 %04x".formatted(socket.getLocalPort()));
    association.fromAnotherPort(fixture).send(TO_ECHO + "'first'");
    association.echo("mine");
    assertThat(dropped(proxy).payload().kept().utf8()).isEqualTo("first");
    assertThat(only(proxy).violations()).isEmpty();
  }

  @Test
  void takesDatagramsOnlyFromTheAddressThatTheRequestGave() throws IOException {
    ProxyServer proxy = fixture.start("socks5://");
    Association.open(fixture, proxy, Association.socket(fixture), "01 7f000009 0000").send(TO_ECHO);
    assertThat(dropped(proxy).dropReason().orElseThrow()).endsWith("belongs to 127.0.0.9:0");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void notesTheDestinationGivenAsTheSource(boolean checked) throws IOException {
    ProxyServer proxy =
        fixture.start(ProxyServer.socks().with(SocksOptions.udpSourceCheck(checked)));
    Association.open(fixture, proxy, Association.socket(fixture), "03 09 'echo.test' 0007")
        .send(TO_ECHO)
        .send(TO_ECHO)
        .control()
        .halfClose()
        .expectEnd();
    assertThat(only(proxy).violations())
        .singleElement()
        .asString()
        .startsWith("UDP ASSOCIATE gave the destination echo.test:7");
    assertThat(proxy.recording().relayedDatagramCount(Direction.UP)).isEqualTo(checked ? 0 : 2);
  }

  @Test
  void followsAClientToANewPortWithoutTheSourceCheck() throws IOException {
    ProxyServer proxy = fixture.start("socks5://?udp-source-check=false");
    Association association = Association.open(fixture, proxy);
    association.echo("here");
    association.fromAnotherPort(fixture).echo("there");
  }

  @Test
  void notesStrayBytesOnTheControlConnectionOnceAndGoesOn() throws IOException {
    ProxyServer proxy = fixture.start("socks5://");
    Association association = Association.open(fixture, proxy);
    association.control().sendText("stray");
    association.echo("hi");
    association.control().sendText("more").halfClose().expectEnd();
    assertThat(only(proxy).violations())
        .singleElement()
        .asString()
        .contains("sent bytes on the connection");
    assertThat(only(proxy).clientBytes().utf8()).endsWith("straymore");
  }

  @Test
  void endsTheAssociationWhenTheControlConnectionIsReset() throws IOException {
    ProxyServer proxy = fixture.start("socks5://?udp-associations=1");
    Association.open(fixture, proxy).control().reset();
    assertThat(Fixture.closed(proxy).wasReset()).isTrue();
    Association.open(fixture, proxy).echo("hi");
  }

  @Test
  void refusesAnAssociationPastTheLimitUntilOneEnds() throws IOException {
    ProxyServer proxy = fixture.start(ProxyServer.socks().with(Limits.udpAssociations(1)));
    Association first = Association.open(fixture, proxy);
    fixture.greeted(proxy).send(ASSOCIATE).expect("05 01 00 01 00000000 0000").expectEnd();
    assertThat(proxy.handshakes().get(1).reason().orElseThrow())
        .contains("option udp-associations");
    first.echo("undisturbed");
    first.control().halfClose().expectEnd();
    Association.open(fixture, proxy).echo("next");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "relay.test | 4000 | 03 0a 'relay.test' 0fa0",
        "::1 | 4000 | 04 0000 0000 0000 0000 0000 0000 0000 0001 0fa0",
        "0.0.0.0 | 0 | 01 00000000 %04x"
      })
  void advertisesTheAddressThatIsSet(String host, int port, String address) throws IOException {
    int relayPort = Ports.free();
    ProxyServer proxy =
        fixture.start(
            ProxyServer.socks()
                .with(
                    SocksOptions.udpAdvertise(host, port),
                    SocksOptions.udpPorts(relayPort, relayPort)));
    RawClient control =
        fixture.greeted(proxy).send(ASSOCIATE).expect("05 00 00" + address.formatted(relayPort));
    new Association(
            control, Association.socket(fixture), new InetSocketAddress("127.0.0.1", relayPort))
        .echo("hi");
    assertThat(only(proxy).details()).containsEntry("udp.relay", "127.0.0.1:" + relayPort);
  }

  @Test
  void refusesWhenEveryRelayPortIsTaken() throws IOException {
    ProxyServer proxy = fixture.start("socks5://?udp-ports=" + Ports.free());
    Association.open(fixture, proxy);
    fixture.greeted(proxy).send(ASSOCIATE).expect("05 01");
    assertThat(proxy.handshakes().get(1).reason().orElseThrow()).contains("option udp-ports");
  }

  /** Sends a burst and closes at once: all of it must still be on record. */
  private List<String> lostUnder(String fault) throws IOException {
    ProxyServer proxy = fixture.start("socks5://", fault);
    Association association = Association.open(fixture, proxy);
    for (int i = 0; i < 100; i++) {
      association.send(TO_ECHO + "'" + i + "'");
    }
    association.control().halfClose().expectEnd();
    List<Datagram> up =
        proxy.datagrams().stream().filter(d -> d.direction() == Direction.UP).toList();
    assertThat(up).hasSize(100);
    return up.stream().filter(d -> !d.isRelayed()).map(d -> d.payload().kept().utf8()).toList();
  }
}
