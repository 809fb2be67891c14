package io.sockpuppet.internal.protocol.http;

import static io.sockpuppet.Fixture.only;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.Program;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.TestCa;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.ProxySelector;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import javax.net.ssl.HttpsURLConnection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequestRulesTest {
  private static final String START = " http://api.test/ HTTP/1.1|Host: api.test|";

  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "CONNECT a.test:1  HTTP/1.0||; a blank too many",
        "CONNECT a.test:1 HTTP/1.0 ||; a blank too many",
        "CONNECT a.test?q:1 HTTP/1.0||; host name holds a character",
        "CONNECT \"a.test\":1 HTTP/1.0||; host name holds a character",
        "CONNECT a.test:1 HTTP/1.0|X-A: b\1c||; X-A holds a control character",
        "CONNECT a.test:1 HTTP/1.0|Expect: 100-continue||; but has no body",
        "PUT" + START + "Content-Length: 1|Content-Length: 1||a; more than once",
        "PUT" + START + "Content-Length: 1, 1||a; more than once",
        "PUT" + START + "Transfer-Encoding: chunked, chunked||; more than once",
        "PUT http://api.test/ HTTP/1.0|Transfer-Encoding: chunked||0||; HTTP/1.0 does not know",
        "TRACE" + START + "Content-Length: 1||a; TRACE has a body",
        "GET" + START + "Upgrade: websocket||; Upgrade is not named in Connection",
        "GET" + START + "TE: trailers||; TE is not named in Connection",
        "GET" + START + "TE: chunked|Connection: TE||; TE names chunked",
        "PUT" + START + "Connection: close|Content-Length: 1||ab; more bytes follow"
      })
  void recordsWhatAClientMustNotSend(String request, String violation) throws IOException {
    ProxyServer proxy =
        fixture.start("http://").route("*", Origin.greeting("HTTP/1.1 200 OK\r\n\r\n"));

    Wire.to(fixture, proxy).send(request).expectStatus(200);

    assertThat(only(proxy).violations()).singleElement().asString().contains(violation);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CONNECT my_host.test.:1 HTTP/1.1|Host: my_host.test.||",
        "CONNECT [::ffff:1.2.3.4]:1 HTTP/1.0|X-A: b\tc\u00e9||",
        "OPTIONS * HTTP/1.1|Host: proxy.test||",
        "GET" + START + "Connection: keep-alive, Upgrade|Upgrade: h2c||",
        "GET" + START + "Connection: te|TE: trailers, gzip;q=0.5||",
        "PUT" + START + "Content-Length: 01|Expect: 100-Continue||a",
        "PUT" + START + "Transfer-Encoding: gzip|Transfer-Encoding: Chunked||0||",
        "TRACE" + START + "Content-Length: 0||"
      })
  void findsNoFaultWithWhatItMaySend(String request) throws IOException {
    ProxyServer proxy =
        fixture.start("http://").route("*", Origin.greeting("HTTP/1.1 200 OK\r\n\r\n"));

    Wire.to(fixture, proxy).send(request).expectStatus(200);

    assertNoMistakes(proxy, 1);
  }

  @Test
  void passesOnARepeatedLengthOnce() throws IOException {
    Forwarded exchange =
        Forwarded.send(fixture, Forwarded.POST + "Content-Length: 1|A: b|Content-Length: 1||a");

    assertThat(exchange.headAtOrigin()).contains("|Content-Length: 1|A: b|Via");
  }

  @Test
  void closesBehindChunksInHttp10() throws IOException {
    Forwarded exchange =
        Forwarded.send(
            fixture,
            "PUT http://api.test/ HTTP/1.0|Connection: keep-alive|Transfer-Encoding: chunked||0||");

    exchange.origin().send("HTTP/1.1 204 No Content||");

    exchange.client().expectStatus(204).expectEnd();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--head",
        "--http1.0 -d a",
        "--tr-encoding",
        "--http2",
        "--proxytunnel -d a",
        "-d a -H Transfer-Encoding:chunked",
        "-d a -H Expect:100-continue"
      })
  void findsNoFaultWithCurl(String options) {
    ProxyServer proxy = fixture.start("http://").route("api.test", Origin.http(200, "ok"));

    Program.Result curl = Curl.through(proxy, (options + " http://api.test/").split(" "));

    assertThat(curl.exitCode()).as(curl.err()).isZero();
    assertNoMistakes(proxy, 1);
  }

  @Test
  void findsNoFaultWithTheJdksClients() throws Exception {
    ProxyServer proxy =
        fixture
            .start("http://")
            .route("api.test:80", Origin.http(200, "ok"))
            .route("api.test:443", Origin.http(200, "ok").withTls());
    HttpClient client =
        HttpClient.newBuilder()
            .proxy(ProxySelector.of(proxy.address()))
            .sslContext(TestCa.sslContext())
            .build();

    for (String url : List.of("http://api.test/", "https://api.test/")) {
      client.send(
          HttpRequest.newBuilder(URI.create(url))
              .timeout(RawClient.DEADLINE)
              .expectContinue(true)
              .POST(
                  HttpRequest.BodyPublishers.ofInputStream(
                      () -> new ByteArrayInputStream(new byte[40_000])))
              .build(),
          HttpResponse.BodyHandlers.discarding());
      HttpURLConnection old =
          (HttpURLConnection) URI.create(url).toURL().openConnection(proxy.asJavaProxy());
      if (old instanceof HttpsURLConnection secure) {
        secure.setSSLSocketFactory(TestCa.sslContext().getSocketFactory());
      }
      old.setReadTimeout((int) RawClient.DEADLINE.toMillis());
      old.setDoOutput(true);
      old.setChunkedStreamingMode(1000);
      old.getOutputStream().write(new byte[4000]);
      assertThat(old.getResponseCode()).isEqualTo(200);
      old.disconnect();
    }

    assertNoMistakes(proxy, 4);
  }

  private static void assertNoMistakes(ProxyServer proxy, int requests) {
    assertThat(proxy.handshakes())
        .hasSize(requests)
        .allSatisfy(each -> assertThat(each.violations()).isEmpty())
        .allSatisfy(each -> assertThat(each.problem()).isEmpty());
  }
}
