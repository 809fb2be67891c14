package io.sockpuppet.internal.protocol.http;

import static io.sockpuppet.Fixture.only;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fixture;
import java.io.IOException;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResponseRepairTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "200 OK|X-A : b|Content-Length\t: 2; 200 OK|X-A: b|Content-Length: 2",
        "200 OK|X-A: b|  c|\td|Content-Length: 2; 200 OK|X-A: b c d|Content-Length: 2",
        "200 OK| X-A: b|Content-Length:| 2; 200 OK|Content-Length: 2",
        "'200 O\rK|X-A: b\rc\0d|Content-Length: 2'; 200 O K|X-A: b c d|Content-Length: 2",
        "'200 OK\nX-A: b\nContent-Length: 2'; 200 OK|X-A: b|Content-Length: 2",
        "200 OK|Content-Length: 2, 2|X-A: b|content-length: 2; 200 OK|Content-Length: 2|X-A: b",
        "' 200|Content-Length: 2'; 200 |Content-Length: 2",
        "200 OK|Connection : X-A|X-A : b|Content-Length: 2; 200 OK|Content-Length: 2"
      })
  void mendsAHead(String sent, String passedOn) throws IOException {
    Forwarded exchange = Forwarded.send(fixture, Forwarded.GET);

    exchange.origin().send("HTTP/1.1 " + sent + "||ok");

    exchange
        .client()
        .expect("HTTP/1.1 " + passedOn + "|Via: 1.1 sockpuppet|Connection: keep-alive||ok");
    assertThat(only(exchange.proxy()).violations()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"X A: b", "no colon", ": b", "Content-Length: 1|Content-Length : 2"})
  void answers502WhereTheMeaningIsNotClear(String header) throws IOException {
    Forwarded exchange = Forwarded.send(fixture, Forwarded.GET);

    exchange.origin().send("HTTP/1.1 200 OK|" + header + "||");

    exchange.client().expectStatus(502);
  }
}
