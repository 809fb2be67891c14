package io.sockpuppet.internal.protocol.http;

import static io.sockpuppet.Fixture.only;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fixture;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.ServerSocket;
import java.net.URI;
import java.util.List;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A client that writes its whole request before it reads must still get an early answer. */
class RefusedUploadTest {
  /** More than the sockets' buffers can hide. */
  private static final int SIZE = 16 << 20;

  private static final String POST = "POST http://api.test/ HTTP/1.1|Host: api.test|";

  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource({
    "http://, not-allowed, '', 403",
    "http://, refused, Expect: 100-continue|, 502",
    "http://, http-reply status=413, '', 413",
    "http://, http-reply status=200, Connection: close|, 200",
    "http://alice:secret@, delay for=1ms at=auth, '', 407",
    "http://alice:secret@?http-close-on-407, delay for=1ms at=auth, '', 407",
    "http://?http-forwarding=false, delay for=1ms, '', 501"
  })
  void readsTheProxysAnswer(String uri, String fault, String header, int status)
      throws IOException {
    ProxyServer proxy = fixture.start(uri, fault);

    for (boolean chunked : List.of(false, true)) {
      Wire client = Wire.to(fixture, proxy).send(POST + header + framing(chunked));
      upload(client, chunked).expectStatus(status);
    }

    assertThat(proxy.handshakes()).hasSize(2).allSatisfy(RefusedUploadTest::assertNoMistake);
  }

  @ParameterizedTest
  @ValueSource(strings = {POST + "A : b|", "POST / HTTP/1.1|Host: api.test|"})
  void readsWhyItsHeadIsMalformed(String head) throws IOException {
    Wire client = Wire.to(fixture, fixture.start("http://"));

    upload(client.send(head + framing(false)), false).expectStatus(400);
  }

  @ParameterizedTest
  @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
  void readsItsRefusalUnderTls(String version) throws IOException {
    ProxyServer proxy = fixture.start("https://", "not-allowed");
    SSLSocket socket =
        fixture.keep(
            (SSLSocket)
                TestCa.sslContext().getSocketFactory().createSocket("127.0.0.1", proxy.port()));
    socket.setEnabledProtocols(new String[] {version});

    upload(new Wire(new RawClient(socket)).send(POST + framing(false)), false).expectStatus(403);

    assertNoMistake(only(proxy));
  }

  @ParameterizedTest
  @CsvSource({
    "HTTP/1.1 413 No|Content-Length: 0||, false, 413",
    "HTTP/1.1 401 No|Transfer-Encoding: chunked||0||, true, 401",
    "'', false, 502"
  })
  void readsTheEarlyAnswerOfAnOriginThatThenLeaves(String answer, boolean chunked, int status)
      throws IOException {
    ProxyServer proxy = fixture.start("http://");
    ServerSocket server = Wire.origin(fixture, proxy);
    Wire client = Wire.to(fixture, proxy).send(POST + framing(chunked));
    Wire origin = Wire.accept(fixture, server);
    origin.head();

    origin.send(answer).socket().reset();

    upload(client, chunked).expectStatus(status);
    assertNoMistake(only(proxy));
  }

  @Test
  void theJdksClientReadsIts403() throws IOException {
    ProxyServer proxy = fixture.start("http://", "not-allowed");
    HttpURLConnection post =
        (HttpURLConnection)
            URI.create("http://api.test/").toURL().openConnection(proxy.asJavaProxy());
    post.setReadTimeout((int) RawClient.DEADLINE.toMillis());
    post.setDoOutput(true);
    post.setFixedLengthStreamingMode(SIZE);

    post.getOutputStream().write(new byte[SIZE]);

    assertThat(post.getResponseCode()).isEqualTo(403);
    post.disconnect();
  }

  private static String framing(boolean chunked) {
    return chunked ? "Transfer-Encoding: chunked||" : "Content-Length: " + SIZE + "||";
  }

  private static Wire upload(Wire client, boolean chunked) throws IOException {
    client.send(chunked ? Integer.toHexString(SIZE) + "|" : "").socket().send(new byte[SIZE]);
    return client.send(chunked ? "|0||" : "");
  }

  private static void assertNoMistake(Handshake handshake) {
    assertThat(handshake.violations()).isEmpty();
    assertThat(handshake.problem()).isEmpty();
  }
}
