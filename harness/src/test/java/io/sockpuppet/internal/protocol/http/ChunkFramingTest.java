package io.sockpuppet.internal.protocol.http;

import static io.sockpuppet.Fixture.only;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fixture;
import io.sockpuppet.ProxyServer;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChunkFramingTest {
  private static final String CHUNKED = Forwarded.POST + "Transfer-Encoding: chunked||";

  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource({
    "'1\na\n0\n\n', 1|a|0||, LF alone",
    "'1|a\n0||', 1|a|0||, LF alone",
    "'1;x\na|0||', 1;x|a|0||, LF alone",
    "'1|a|0|A: b\n|', 1|a|0|A: b||, LF alone",
    "'1|a\r|0||', 1|a|0||, more than one CR",
    "1 |a|0||, 1|a|0||, size is followed",
    "1 ;x=y|a|0||, 1|a|0||, size is followed",
    "1;|a|0||, 1|a|0||, size is followed",
    "1;x=\"y|a|0||, 1|a|0||, size is followed",
    "'1\rx|a|0||', 1|a|0||, size is followed",
    "0|A : b||, 0|A: b||, name and a colon",
    "0|A: b| c||, 0|A: b c||, name and a colon",
    "0|words||, 0||, name and a colon",
    "'0|A: b\rc||', 0|A: b c||, control character",
    "0|Content-Length: 0|A: b||, 0|A: b||, content-length is sent as a trailer"
  })
  void recordsSloppyFramingAndPassesItOnMended(String sent, String passedOn, String violation)
      throws IOException {
    Forwarded exchange = Forwarded.send(fixture, CHUNKED + sent);

    exchange.origin().expect(passedOn);

    assertThat(only(exchange.proxy()).violations()).singleElement().asString().contains(violation);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0||",
        "000A|0123456789|000||",
        "2|\n\r|0||",
        "1;a;b=c;d=\"e; \\\"f\u00e9\"|a|0;last||",
        "1|a|0|Sum:1|Empty:|X_y: \tb ||"
      })
  void passesOnOddButCorrectFramingAsItIs(String body) throws IOException {
    Forwarded exchange = Forwarded.send(fixture, CHUNKED + body);

    exchange.origin().expect(body);

    assertThat(only(exchange.proxy()).violations()).isEmpty();
  }

  @Test
  void recordsItInTheBodyOfAChallengedRequestToo() throws IOException {
    ProxyServer proxy = fixture.start("http://alice:secret@");

    Wire.to(fixture, proxy).send(CHUNKED + "1\na\n0\n\n").expectStatus(407);

    assertThat(only(proxy).violations()).singleElement().asString().contains("LF alone");
    assertThat(only(proxy).clientBytes().utf8()).endsWith("1\na\n0\n\n");
  }

  @Test
  void mendsAnOriginsFramingWithoutBlamingTheClient() throws IOException {
    Forwarded exchange = Forwarded.send(fixture, Forwarded.GET);

    exchange.origin().send("HTTP/1.1 200 OK|Transfer-Encoding: chunked||1\na\n0\nSum : 1\n\n");

    exchange.client().expectStatus(200).expect("1|a|0|Sum: 1||");
    assertThat(only(exchange.proxy()).violations()).isEmpty();
  }

  @Test
  void refusesFramingWithoutEnd() throws IOException {
    Forwarded exchange = Forwarded.send(fixture, CHUNKED + "0|");

    exchange.client().send("A: b|".repeat(50_000)).expectStatus(400);

    assertThat(only(exchange.proxy()).problem().orElseThrow().field()).isEqualTo("chunk framing");
  }
}
