package io.sockpuppet.internal.protocol.socks;

import static io.sockpuppet.Fixture.only;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.AddressType;
import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.Outcome;
import io.sockpuppet.Protocol;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.Target;
import io.sockpuppet.option.SocksOptions;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.testing.Hex;
import io.sockpuppet.testing.Ports;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** SOCKS4 and 4a, in literal bytes. */
class Socks4Test {
  private static final String AS_ALICE = "04 01 00 07 00 00 00 01 'alice' 00 'echo.test' 00";

  @RegisterExtension final Fixture fixture = new Fixture();

  private ServerSocket ident;

  /** Reads a success reply with any port on 127.0.0.1. */
  static RawClient accepted(RawClient client) throws IOException {
    assertThat(client.expect("00 5a").read(2)).hasSize(2);
    return client.expect("7f 00 00 01");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "7f 01 02 03 00 | IPV4 | 127.1.2.3",
        "00 00 00 00 00 | IPV4 | 0.0.0.0",
        "00 00 01 01 00 | IPV4 | 0.0.1.1",
        "00 00 00 01 00 'api.test' 00 | DOMAIN | api.test",
        "00 00 00 ff 00 '127.0.0.9' 00 | DOMAIN | 127.0.0.9"
      })
  void takesANameOnlyAfterTheAddressThatAnnouncesOne(String address, AddressType type, String host)
      throws IOException {
    ProxyServer proxy = fixture.start("socks4://").route("*", Origin.echo());
    accepted(fixture.client(proxy).send("04 01 1f 90 " + address + " 'early'")).expectText("early");
    Handshake handshake = only(proxy);
    assertThat(handshake.protocol()).isEqualTo(Protocol.SOCKS4);
    assertThat(handshake.target().orElseThrow())
        .extracting(Target::type, Target::host, Target::port)
        .containsExactly(type, host, 8080);
    assertThat(handshake.username()).isEmpty();
    assertThat(handshake.reply()).hasValue(90);
    assertThat(handshake.clientBytes().toByteArray())
        .isEqualTo(Hex.bytes("04 01 1f 90 " + address));
  }

  @Test
  void letsInTheIdOfAnyUserWithoutAPassword() throws IOException {
    ProxyServer proxy = fixture.start(ProxyServer.socks().user("bob", "b").user("alice", "a"));
    accepted(fixture.client(proxy).send(AS_ALICE));
    assertThat(only(proxy).username()).contains("alice");
    assertThat(only(proxy).password()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"alice, there is no user \"alice\"", "'', the client gave no credentials"})
  void answers93ToAnUnknownId(String id, String reason) throws IOException {
    ProxyServer proxy = fixture.start("socks4://bob@");
    fixture
        .client(proxy)
        .send(AS_ALICE.replace("alice", id))
        .expect("00 5d 0000 00000000")
        .expectEnd();
    assertThat(only(proxy).reason()).contains(reason);
  }

  @Test
  void letsInTheIdThatTheIdentServerConfirms() throws IOException {
    ProxyServer proxy = identChecking();
    accepted(askIdent(proxy, "%d , %d : USERID : UNIX : alice\r\n"))
        .sendText("hi")
        .expectText("hi");
    assertThat(only(proxy).details()).containsEntry("ident.user", "alice");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "%d,%d:USERID:UNIX:bob%n | 5d | but the ident server says",
        "%d, %d : ERROR : NO-USER%n | 5c | named no user",
        "1, 2 : USERID : UNIX : alice%n | 5c | named no user",
        "%d, %d : USERID : UNIX : alice | 5c | no whole line"
      })
  void refusesAnIdThatTheIdentServerDoesNotConfirm(String answer, String code, String reason)
      throws IOException {
    ProxyServer proxy = identChecking();
    askIdent(proxy, answer).expect("00" + code + "0000 00000000").expectEnd();
    assertThat(only(proxy).outcome()).contains(Outcome.AUTH_FAILURE);
    assertThat(only(proxy).reason().orElseThrow()).contains(reason);
  }

  @Test
  void readsAnIdentNameThatHoldsAUnicodeLineSeparator() throws IOException {
    ProxyServer proxy = identChecking();
    askIdent(proxy, "%d,%d:USERID:OTHER,UTF-8:a\u2028b\r\n").expect("00 5d 0000 00000000");
    assertThat(only(proxy).reason().orElseThrow()).contains("but the ident server says");
  }

  @Test
  void answers92WhenNoIdentServerListens() throws IOException {
    ProxyServer proxy = fixture.start("socks4://?ident-port=" + Ports.free());
    fixture.client(proxy).send(AS_ALICE).expect("00 5c 0000 00000000").expectEnd();
    assertThat(only(proxy).reason().orElseThrow()).startsWith("no ident server answers");
  }

  @Test
  void hasNoUdpAssociate() throws IOException {
    ProxyServer proxy = fixture.start("socks://");
    fixture
        .client(proxy)
        .send("04 03 00 00 7f 00 00 01 00")
        .expect("00 5b 0000 00000000")
        .expectEnd();
    assertThat(only(proxy).command()).isEmpty();
    assertThat(only(proxy).reason()).contains("SOCKS4 has no command 3");
  }

  @Test
  void pointsAtALoneNulBehindTheRequestButRelaysIt() throws IOException {
    ProxyServer proxy = fixture.start("socks4://");
    accepted(fixture.client(proxy).send(AS_ALICE + "00")).expect("00");
    assertThat(proxy.recording().transcript()).contains("is it one too many?");
    assertThat(only(proxy).violations()).isEmpty();
  }

  private ProxyServer identChecking() throws IOException {
    ident = fixture.server();
    return fixture.start(ProxyServer.socks().with(SocksOptions.identPort(ident.getLocalPort())));
  }

  private RawClient askIdent(ProxyServer proxy, String answer) throws IOException {
    RawClient client = fixture.client(proxy).send(AS_ALICE);
    int port = client.socket().getLocalPort();
    try (RawClient query = new RawClient(ident.accept())) {
      query
          .expectText(port + "," + proxy.port() + "\r\n")
          .sendText(answer.formatted(port, proxy.port()));
    }
    return client;
  }
}
