package io.sockpuppet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.internal.record.Snapshots;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Party;
import io.sockpuppet.recording.Problem;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The WebSocket transport, by RFC 6455's own bytes and with the JDK's client. */
class WebSocketTest {
  private static final String REQUEST =
      "GET /chat HTTP/1.1\r\nHost: proxy.test\r\nUpgrade: WebSocket\r\nConnection: keep-alive, Upgrade\r\n"
          + "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\nSec-WebSocket-Version: 13\r\nAuthorization: Basic c2VjcmV0\r\n\r\n";

  /** A mask that changes nothing. */
  private static final String MASK = " 00 00 00 00 ";

  @RegisterExtension final Fixture fixture = new Fixture();

  @Test
  void joinsFragmentsAnswersPingsAndTakesCloseAsAHalfClose() throws IOException {
    ProxyServer proxy = fixture.start("socks5+ws:///chat");
    RawClient client = tunnel(proxy);

    client.send("89 85 37 fa 21 3d 7f 9f 4d 51 58").expect("8a 05 'Hello'");
    client.send("02 85 37 fa 21 3d 7f 9f 4d 51 58 80 80" + MASK + "88 82" + MASK + "03 e9");

    client.expect("82 05 'Hello' 88 02 03 e8").expectEnd().close();
    Connection connection = Fixture.closed(proxy);
    assertThat(connection.details())
        .containsEntry("ws.host", "proxy.test")
        .containsEntry("ws.close", "1001");
    assertThat(connection.closedFirstBy()).contains(Party.CLIENT);
    assertThat(connection.transcript()).doesNotContain("c2VjcmV0", "63 32 56");
  }

  @ParameterizedTest
  @CsvSource({
    "82 01 00, 03 ea, not masked, MALFORMED",
    "82 ff 00 00 00 00 7f 00 00 00, 03 f1, Max frame length, OVERSIZED",
    "82 85 00 00, 03 ea, in the middle of a frame, TRUNCATED"
  })
  void closesWithAStatusAtABadFrame(String frame, String status, String reason, Problem.Kind kind)
      throws IOException {
    ProxyServer proxy = fixture.start("socks5+ws://");

    tunnel(proxy).send(frame).halfClose().expect("88 02 " + status).expectEnd();

    assertThat(Fixture.closed(proxy).details().get("ws.error")).contains(reason);
    assertThat(((Snapshots.OfConnection) Fixture.closed(proxy)).transportProblems())
        .extracting(Problem::kind)
        .containsExactly(kind);
  }

  @ParameterizedTest
  @CsvSource({
    "/chat, /other, 404, the WebSocket is at",
    "Version: 13, Version: 8, 426, must be 13",
    "Upgrade: WebSocket, X: y, 426, this port speaks WebSocket",
    "ZQ==, ZQ, 400, not 16 bytes",
    "Connection:, X:, 400, does not list Upgrade"
  })
  void refusesAWrongHandshakeAndSaysWhy(String right, String wrong, int status, String reason)
      throws IOException {
    ProxyServer proxy = fixture.start("socks5+ws:///chat");

    byte[] answer = fixture.client(proxy).sendText(REQUEST.replace(right, wrong)).readToEnd();

    assertThat(new String(answer, UTF_8)).startsWith("HTTP/1.1 " + status).contains(reason);
    assertThat(Fixture.only(proxy).problem().orElseThrow().description()).contains(reason);
  }

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '"',
      value = {
        "05 01 00, WRONG_PROTOCOL",
        "'GET / HT', TRUNCATED",
        "'GET / HTTP/1.1' 0a 'x' 0a, MALFORMED",
        "'GET /aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa', OVERSIZED"
      })
  void recordsWhatIsNoHandshakeAtAll(String bytes, Problem.Kind kind) throws IOException {
    ProxyServer proxy = fixture.start("socks5+ws://?header-size=32");

    fixture.client(proxy).send(bytes).halfClose().expectEnd();

    assertThat(Fixture.only(proxy).problem().orElseThrow().kind()).isEqualTo(kind);
  }

  @Test
  void servesAnHttpProxyToTheJdksClientUnderTls() throws Exception {
    ProxyServer proxy = fixture.start("http+wss://");
    StringBuilder received = new StringBuilder();
    CompletableFuture<Integer> closed = new CompletableFuture<>();
    WebSocket.Listener listener =
        new WebSocket.Listener() {
          @Override
          public CompletionStage<?> onBinary(WebSocket socket, ByteBuffer data, boolean last) {
            received.append(UTF_8.decode(data));
            socket.request(1);
            return null;
          }

          @Override
          public CompletionStage<?> onClose(WebSocket socket, int status, String reason) {
            closed.complete(status);
            return null;
          }
        };
    WebSocket socket =
        HttpClient.newBuilder()
            .sslContext(TestCa.sslContext())
            .build()
            .newWebSocketBuilder()
            .subprotocols("binary")
            .buildAsync(URI.create("wss://127.0.0.1:" + proxy.port()), listener)
            .get(30, TimeUnit.SECONDS);

    socket
        .sendBinary(UTF_8.encode("CONNECT echo.test:7 HTTP/1.0\r\n\r\nping"), true)
        .thenCompose(sent -> sent.sendClose(1000, ""));

    assertThat(closed.get(30, TimeUnit.SECONDS)).isEqualTo(1000);
    assertThat(received).contains(" 200 ").endsWith("\r\n\r\nping");
    assertThat(socket.getSubprotocol()).isEqualTo("binary");
  }

  private RawClient tunnel(ProxyServer proxy) throws IOException {
    RawClient client = fixture.client(proxy).send("'" + REQUEST + "' 82 83" + MASK + "05 01 00");
    assertThat(client.readHead())
        .startsWith("HTTP/1.1 101 ")
        .contains("Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n");
    return Fixture.granted(
        client.expect("82 02 05 00").send("82 90" + MASK + Fixture.CONNECT_ECHO).expect("82 0a"));
  }
}
