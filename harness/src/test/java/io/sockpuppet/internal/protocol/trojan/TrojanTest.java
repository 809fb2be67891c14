package io.sockpuppet.internal.protocol.trojan;

import static io.sockpuppet.Fixture.only;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sockpuppet.Command;
import io.sockpuppet.Direction;
import io.sockpuppet.Faults;
import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.Outcome;
import io.sockpuppet.Protocol;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.Target;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import io.sockpuppet.recording.Datagram;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.recording.Problem;
import io.sockpuppet.testing.Hex;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrojanTest {
  /** From {@code printf secret | sha224sum}. */
  static final String HASH = "95c7fbca92ac5083afda62a564a3d014fc3b72c9140e3cb99ea6bf12";

  static final String ECHO = "03 09 'echo.test' 00 07";
  static final String CONNECT = "'" + HASH + "' 0d 0a 01" + ECHO + "0d 0a";

  static final String ASSOCIATE = "'" + HASH + "' 0d 0a 03 01 00 00 00 00 00 00 0d 0a";

  @RegisterExtension final Fixture fixture = new Fixture();

  /** JDK 17 closes a TLS socket when it is collected. */
  private final List<Socket> reachable = new ArrayList<>();

  private RawClient client(ProxyServer proxy) throws IOException {
    Socket plain = fixture.client(proxy).socket();
    Socket secured =
        TestCa.sslContext().getSocketFactory().createSocket(plain, "localhost", proxy.port(), true);
    reachable.add(secured);
    return new RawClient(secured);
  }

  @Test
  void relaysThePayloadBehindTheRequestAndMasksTheHash() throws IOException {
    ProxyServer proxy = fixture.start("trojan://secret@");

    client(proxy).send(CONNECT + "'early'").expectText("early").sendText("late").expectText("late");

    Handshake handshake = only(proxy);
    assertThat(handshake.protocol()).isEqualTo(Protocol.TROJAN);
    assertThat(handshake.target()).contains(Target.of("echo.test", 7));
    assertThat(handshake.outcome()).contains(Outcome.SUCCEEDED);
    assertThat(proxy.uri()).hasToString("trojan://secret@127.0.0.1:" + proxy.port());
    assertMasked(proxy);
  }

  @Test
  void theRequestIsReadTheSameWhereverItIsSplit() {
    byte[] request = Hex.bytes(CONNECT);
    Parser<TrojanMessages.Ask> parser = TrojanMessages.Ask::read;

    for (int end = 0; end < request.length; end++) {
      assertThat(parser.parse(request, 0, end)).isInstanceOf(Parsed.NeedMore.class);
    }
    assertThat(parser.parse(request)).isInstanceOf(Parsed.Complete.class);
  }

  @Test
  void aRequestMayArriveAByteAtATime() throws IOException {
    RawClient client = client(fixture.start("trojan://secret@"));

    for (byte one : Hex.bytes(CONNECT + "'ping'")) {
      client.send(new byte[] {one});
    }

    client.expectText("ping");
  }

  @Test
  void usersAreToldApartByTheirPasswords() throws IOException {
    ProxyServer proxy =
        fixture.start(
            ProxyServer.builder("trojan://")
                .user("alice", "other")
                .user("bob", "secret")
                .fault(Faults.refused().user("bob")));

    client(proxy).send(CONNECT).expectEnd();

    assertThat(only(proxy).username()).contains("bob");
    assertThat(only(proxy).outcome()).contains(Outcome.REFUSED);
    assertThatThrownBy(() -> ProxyServer.builder("trojan://a@").user("bob", "a").start())
        .hasMessageContaining("is another's too");
  }

  @Test
  void withNoPasswordAnyIsTaken() throws IOException {
    client(fixture.start("trojan://")).send(CONNECT + "'ping'").expectText("ping");
  }

  @ParameterizedTest
  @CsvSource({
    "other, " + HASH + ", the password is wrong",
    "secret, 95C7FBCA92AC5083AFDA62A564A3D014FC3B72C9140E3CB99EA6BF12, its hash is in upper case",
    "a%40b, 40bb560b1e625df301401cd7832b9ee77531771e72f6b4fac4d35c15, without undoing the URI's percent-encoding"
  })
  void aWrongPasswordIsNamed(String password, String hash, String why) throws IOException {
    ProxyServer proxy = fixture.start("trojan://" + password + "@");

    client(proxy).send(CONNECT.replace(HASH, hash) + "'ping'").expectEnd();

    assertThat(only(proxy).outcome()).contains(Outcome.AUTH_FAILURE);
    assertThat(only(proxy).problem().orElseThrow().kind()).isEqualTo(Problem.Kind.WRONG_KEY);
    assertThat(proxy.recording().transcript()).contains(why);
    assertMasked(proxy);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'" + HASH + "ab' 0d 0a | end of the hash | 56",
        "'95c7fbca92ac' 0d 0a | password hash | 0",
        "'95c7fbca92ac' | password hash | 12",
        "'" + HASH + "' 0d 0a 01 09 | address type | 59",
        "'" + HASH + "' 0d 0a 01" + ECHO + "0a 0a | end of the request | 72"
      })
  void aBadRequestIsClosedAndRecordedWithFieldAndOffset(String sent, String field, int offset)
      throws IOException {
    ProxyServer proxy = fixture.start("trojan://secret@");

    client(proxy).send(sent).halfClose().expectEnd();

    assertThat(only(proxy).problem().orElseThrow())
        .extracting(Problem::field, Problem::offset)
        .containsExactly(field, offset);
    assertMasked(proxy);
  }

  @Test
  void anUnknownCommandIsRefused() throws IOException {
    ProxyServer proxy = fixture.start("trojan://secret@");

    client(proxy).send(CONNECT.replace("0a 01", "0a 02")).expectEnd();

    assertThat(only(proxy).outcome()).contains(Outcome.COMMAND_NOT_SUPPORTED);
  }

  @Test
  void anHttpsClientIsToldWhatThePortSpeaks() throws IOException {
    ProxyServer proxy = fixture.start("trojan://secret@");

    byte[] answer = client(proxy).sendText("CONNECT a.test:1 HTTP/1.1\r\n\r\n").readToEnd();

    assertThat(new String(answer, UTF_8))
        .startsWith("HTTP/1.1 400 ")
        .contains("this port speaks Trojan");
    assertThat(only(proxy).problem().orElseThrow().kind()).isEqualTo(Problem.Kind.WRONG_PROTOCOL);
  }

  @Test
  void theFaultsApply() throws IOException {
    ProxyServer proxy =
        fixture.start(
            "trojan://secret@",
            "auth-failure times=1",
            "reset times=1",
            "cut after=2 direction=down");

    client(proxy).send(CONNECT).expectEnd();
    client(proxy).send(CONNECT).expectReset();
    client(proxy).send(CONNECT + "'ping'").expectText("pi").expectEnd();

    assertThat(proxy.handshakes().get(0).outcome()).contains(Outcome.AUTH_FAILURE);
  }

  @Test
  void answersFromAnAddressIfAskedTo() throws IOException {
    ProxyServer proxy = fixture.start("trojan://secret@?udp-answer-from=address");
    Origin echo = Origin.echo();
    proxy.route("echo.test", echo);
    int port = echo.address().getPort();

    client(proxy)
        .send(ASSOCIATE + ECHO + "00 03 0d 0a 'one'")
        .expect("01 7f000001 %04x 00 03 0d 0a 'one'".formatted(port));
  }

  @Test
  void datagramsTravelAsFramesAndMeetTheFaults() throws IOException {
    ProxyServer proxy = fixture.start("trojan://secret@", "udp-loss every=2 direction=up");
    String one = ECHO + "00 03 0d 0a 'one'";
    String empty = ECHO + "00 00 0d 0a";

    client(proxy)
        .send(ASSOCIATE + one + ECHO + "00 03 0d 0a 't'")
        .expect(one)
        .send("'wo'" + empty)
        .expect(empty);

    assertThat(only(proxy).command()).contains(Command.UDP_ASSOCIATE);
    assertThat(proxy.datagrams())
        .filteredOn(it -> !it.isRelayed())
        .extracting(it -> it.payload().kept().utf8())
        .containsExactly("two");
  }

  @ParameterizedTest
  @CsvSource({
    "00 01 0a 0a 00, expected CR LF at the end of the header",
    "00 05 0d 0a 00, closed in the middle of a datagram"
  })
  void aBrokenFrameEndsTheAssociation(String rest, String why) throws IOException {
    ProxyServer proxy = fixture.start("trojan://secret@");

    client(proxy).send(ASSOCIATE + ECHO + rest).halfClose().expectEnd();

    assertThat(proxy.datagrams().get(0).dropReason().orElseThrow()).contains(why);
  }

  @Test
  void answersAreDroppedRatherThanPiledUpForAClientThatDoesNotRead() throws IOException {
    DatagramSocket origin = fixture.keep(new DatagramSocket(0, InetAddress.getByName("127.0.0.1")));
    origin.setSoTimeout((int) RawClient.DEADLINE.toMillis());
    ProxyServer proxy =
        fixture
            .start("trojan://secret@?payload-size=0")
            .route("echo.test", (InetSocketAddress) origin.getLocalSocketAddress());
    client(proxy).send(ASSOCIATE + ECHO + "00 00 0d 0a");
    DatagramPacket packet = new DatagramPacket(new byte[60_000], 60_000);
    origin.receive(packet);
    packet.setLength(60_000);

    for (int i = 0; i < 2000 && proxy.recording().droppedDatagramCount(Direction.DOWN) == 0; i++) {
      origin.send(packet);
    }

    assertThat(proxy.datagrams())
        .extracting(Datagram::dropReason)
        .contains(Optional.of("the client is not reading its connection"));
  }

  private static void assertMasked(ProxyServer proxy) {
    assertThat(proxy.recording().transcript())
        .doesNotContain(
            "secret",
            HASH.substring(0, 8),
            Hex.of(HASH.substring(0, 4).getBytes(UTF_8)),
            Hex.of(HASH.substring(52).getBytes(UTF_8)));
  }
}
