package io.sockpuppet.origin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpOriginTest {
  private static final String OK =
      "HTTP/1.1 200 OK\r\nContent-Type: text/plain; charset=utf-8\r\nContent-Length: 2\r\n\r\n";

  @RegisterExtension final Fixture fixture = new Fixture();

  @Test
  void recordsARequestAsItWasSent() throws IOException {
    Origin origin = Origin.http(200, "ok");

    Tunnels.open(fixture, origin)
        .sendText("POST /a?b=%20 HTTP/1.1\r\nhOST: x\r\nK: 1\r\nK: 2\r\n")
        .sendText("Transfer-Encoding: chunked\r\n\r\n2\r\nab\r\n1\r\nc\r\n0\r\n\r\n")
        .expectText(OK + "ok");

    OriginRequest request = origin.requests().get(0);
    assertThat(request).hasToString("POST /a?b=%20");
    assertThat(request.headers())
        .startsWith(Map.entry("hOST", "x"), Map.entry("K", "1"), Map.entry("K", "2"));
    assertThat(request.header("host")).contains("x");
    assertThat(request.body().kept().utf8()).isEqualTo("abc");
  }

  @Test
  void recordsAHeadWhoseBodyHasNotComeAndAsksForTheBody() throws IOException {
    Origin origin = Origin.http(200, "ok");
    RawClient client =
        Tunnels.open(fixture, origin)
            .sendText("PUT / HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 1\r\n\r\n")
            .expectText("HTTP/1.1 100 Continue\r\n\r\n");

    assertThat(origin.requests()).extracting(OriginRequest::method).containsExactly("PUT");
    client.sendText("x").expectText(OK + "ok");
  }

  @Test
  void answersPipelinedRequestsInOrderAndThenFollowsAHalfClose() throws IOException {
    Tunnels.open(fixture, Origin.http(request -> OriginResponse.of(200, request.requestTarget())))
        .sendText("GET /1 HTTP/1.1\r\n\r\nHEAD /2 HTTP/1.1\r\n\r\nGET /3 HTTP/1.1\r\n\r\n")
        .halfClose()
        .expectText(OK + "/1" + OK + OK + "/3")
        .expectEnd();
  }

  @Test
  void theJdkFollowsARedirectAndReadsAChunkedBody() throws IOException {
    Origin origin =
        Origin.http(
            request ->
                request.requestTarget().equals("/old")
                    ? OriginResponse.redirect("/new")
                    : OriginResponse.of(201, "sünny").withHeader("Transfer-Encoding", "chunked"));
    ProxyServer proxy = Tunnels.proxy(fixture, origin);

    HttpURLConnection http =
        (HttpURLConnection)
            URI.create("http://site.test/old").toURL().openConnection(proxy.asJavaProxy());

    assertThat(http.getInputStream().readAllBytes()).asString(UTF_8).isEqualTo("sünny");
    assertThat(http.getResponseCode()).isEqualTo(201);
    assertThat(http.getHeaderField("Content-Length")).isNull();
    assertThat(origin.requests())
        .extracting(OriginRequest::requestTarget)
        .containsExactly("/old", "/new");
  }

  @ParameterizedTest
  @CsvSource({
    "http, GET / HTTP/1.0, 200",
    "http header=Connection:close, GET / HTTP/1.1, 200",
    "http, nonsense, 400"
  })
  void closesWhenEitherSideAsksOrTheRequestIsMalformed(String origin, String line, int status)
      throws IOException {
    RawClient client = Tunnels.open(fixture, Origin.parse(origin)).sendText(line + "\r\n\r\n");

    assertThat(client.readToEnd())
        .asString()
        .startsWith("HTTP/1.1 " + status)
        .containsIgnoringCase("connection: close");
  }

  @Test
  void aResponderThatThrowsGivesA500AndAnError() throws IOException {
    IOException thrown = new IOException("no weather");
    ProxyServer proxy =
        Tunnels.unchecked(
            fixture,
            Origin.http(
                request -> {
                  throw thrown;
                }));

    Tunnels.open(fixture, proxy).sendText("GET / HTTP/1.1\r\n\r\n").expectText("HTTP/1.1 500 ");

    assertThat(proxy.recording().errors()).containsExactly(thrown);
  }

  @Test
  void saysSoWhenALongConnectionsRequestsAreNoLongerKept() throws IOException {
    Origin origin = Origin.http(200, "ok");
    RawClient client = Tunnels.open(fixture, origin);

    for (int i = 0; i < 80; i++) {
      client
          .sendText("GET / HTTP/1.1\r\nA: " + "a".repeat(60_000) + "\r\n\r\n")
          .expectText(OK + "ok");
    }

    assertThat(origin.requests()).hasSizeBetween(60, 79);
    assertThat(origin.recording().isComplete()).isFalse();
  }

  @Test
  void refusesAHeaderThatWouldSplitTheResponse() {
    assertThatThrownBy(() -> OriginResponse.redirect("/a\r\nB: c"))
        .hasMessage("The value of Location must be one line of Latin-1, but is \"/a\\r\\nB: c\"");
  }
}
