package io.sockpuppet;

import static io.sockpuppet.Fixture.closed;
import static io.sockpuppet.Fixture.only;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.recording.Party;
import io.sockpuppet.recording.Problem;
import io.sockpuppet.testing.Hex;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WrongProtocolTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @Test
  void givesAnHttpClientOnASocksPortAnAnswerThatItCanShow() throws IOException {
    ProxyServer proxy = fixture.start("socks://");

    String answer =
        new String(
            fixture
                .client(proxy)
                .sendText("CONNECT a.test:443 HTTP/1.1\r\nHost: a.test\r\n\r\n")
                .readToEnd(),
            UTF_8);

    assertThat(answer)
        .startsWith("HTTP/1.1 400 ")
        .endsWith("the client speaks HTTP, but this port speaks SOCKS4 and SOCKS5.\n");
    assertThat(only(proxy).protocol()).isEqualTo(Protocol.HTTP);
  }

  @ParameterizedTest
  @CsvSource({
    "EHLO a.test, UNKNOWN",
    "USER anonymous, UNKNOWN",
    "PROPFIND /a HTTP/1.1, HTTP",
    "GET /, HTTP"
  })
  void callsALineHttpOnlyForItsMethodOrItsVersion(String line, Protocol protocol)
      throws IOException {
    ProxyServer proxy = fixture.start("socks5://");

    fixture.client(proxy).sendText(line + "\r\n").readToEnd();

    assertThat(only(proxy).protocol()).isEqualTo(protocol);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "socks5:// | 04 01 00 50 7f 00 00 01 00 | 05 ff | SOCKS4 | the client speaks SOCKS4, but this port speaks SOCKS5",
        "socks4:// | 05 01 00 | 00 5b 00 00 00 00 00 00 | SOCKS5 | the client speaks SOCKS5, but this port speaks SOCKS4",
        "http:// | 05 01 00 | 'HTTP/1.1 400' | SOCKS5 | the client speaks SOCKS5, but this port speaks HTTP",
        "http:// | 16 03 01 02 00 | 'HTTP/1.1 400' | UNKNOWN | the client speaks TLS, but this port speaks HTTP",
        "socks5:// | 'SSH-2.0-x' 0d0a | 05 ff | UNKNOWN | the client speaks SSH, but this port speaks SOCKS5",
      })
  void namesWhatTheClientSpeaksAndAnswersInItsOwnProtocol(
      String uri, String sent, String answer, Protocol protocol, String description)
      throws IOException {
    ProxyServer proxy = fixture.start(uri);

    fixture.client(proxy).send(sent).expect(answer);

    assertThat(only(proxy).protocol()).isEqualTo(protocol);
    assertThat(only(proxy).problem().orElseThrow())
        .extracting(Problem::kind, Problem::description)
        .containsExactly(Problem.Kind.WRONG_PROTOCOL, description);
    assertThat(only(proxy).clientBytes().toByteArray()).isEqualTo(Hex.bytes(sent));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "socks5://",
        "socks4://",
        "http://",
        "http+socks://",
        "https://",
        "socks5+ws://",
        "sni://",
        "ss://aes-128-gcm:a@"
      })
  void namesBothVersionsOfHaproxysHeader(String uri) throws IOException {
    ProxyServer proxy = fixture.start(uri);
    for (String header :
        List.of(
            "'PROXY TCP4 192.0.2.1 192.0.2.2 50000 1080' 0d0a",
            "'PROXY UNKNOWN' 0d0a",
            "0d0a0d0a000d0a515549540a 21 11 000c c0000201 c0000202 c350 0438")) {
      fixture.client(proxy).send(header + " 05 01 00").halfClose().readToEnd();
    }
    assertThat(proxy.handshakes())
        .hasSize(3)
        .allSatisfy(
            handshake -> {
              assertThat(handshake.protocol()).isNotEqualTo(Protocol.HTTP);
              assertThat(handshake.problem().orElseThrow().description())
                  .startsWith("the client speaks HAProxy's PROXY protocol, but this port speaks");
            });
  }

  @Test
  void callsBytesOfNoKnownProtocolMalformed() throws IOException {
    ProxyServer proxy = fixture.start("socks5://");

    fixture.client(proxy).send("9c 01 00").expect("05 ff").expectEnd();

    assertThat(only(proxy).problem().orElseThrow())
        .extracting(Problem::kind, Problem::field, Problem::offset)
        .containsExactly(Problem.Kind.MALFORMED, "version", 0);
  }

  @Test
  void recordsAClientThatLeavesWithoutAWordAsAConnectionWithNoHandshake() throws IOException {
    ProxyServer proxy = fixture.start("socks://");

    fixture.client(proxy).close();

    assertThat(closed(proxy).closedFirstBy()).contains(Party.CLIENT);
    assertThat(proxy.handshakes()).isEmpty();
  }

  @Test
  void recordsNoAnswerToAClientThatResetInsideItsHandshake() throws IOException {
    ProxyServer proxy = fixture.start("socks://");
    RawClient client = fixture.client(proxy).send("05 02 00");
    proxy.recording();

    client.reset();

    assertThat(closed(proxy).wasReset()).isTrue();
    assertThat(only(proxy).problem().orElseThrow().kind()).isEqualTo(Problem.Kind.TRUNCATED);
    assertThat(only(proxy).proxyBytes()).isEqualTo(Bytes.EMPTY);
  }
}
