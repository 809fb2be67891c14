package io.sockpuppet;

import static io.sockpuppet.Fixture.CONNECT_ECHO;
import static io.sockpuppet.Fixture.only;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sockpuppet.internal.tls.Authority;
import io.sockpuppet.option.HttpOptions;
import io.sockpuppet.option.HttpOptions.Auth;
import io.sockpuppet.option.Limits;
import io.sockpuppet.option.PassthroughOptions;
import io.sockpuppet.option.TlsOptions;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Payload;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The typed form of options that the other tests give as text. */
class TypedOptionsTest {
  private static final String CONNECT = "CONNECT echo.test:7 HTTP/1.1\r\nHost: echo.test:7\r\n\r\n";

  @RegisterExtension final Fixture fixture = new Fixture();

  @Test
  void connectOnlyTunnelsButDoesNotForward() throws IOException {
    Origin site = Origin.http(200, "ok");
    ProxyServer proxy = start("http://", HttpOptions.connectOnly()).route("api.test", site);

    RawClient get =
        fixture.client(proxy).sendText("GET http://api.test/ HTTP/1.1\r\nHost: api.test\r\n\r\n");
    RawClient tunnel = fixture.client(proxy).sendText(CONNECT);

    assertThat(get.readHead()).startsWith("HTTP/1.1 501 ");
    assertThat(site.requests()).isEmpty();
    assertThat(tunnel.readHead()).startsWith("HTTP/1.1 200 ");
    tunnel.sendText("hi").expectText("hi");
  }

  @ParameterizedTest
  @CsvSource({
    "BASIC, Basic realm=",
    "DIGEST_MD5, algorithm=MD5",
    "DIGEST_SHA_256, algorithm=SHA-256"
  })
  void theChallengeNamesTheSchemeAndThenTheProxyCloses(Auth scheme, String challenge)
      throws IOException {
    ProxyServer proxy = start("http://a:b@", HttpOptions.auth(scheme), HttpOptions.closeOn407());

    byte[] answer = fixture.client(proxy).sendText(CONNECT).readToEnd();

    assertThat(Bytes.of(answer).utf8())
        .startsWith("HTTP/1.1 407 ")
        .containsOnlyOnce("Proxy-Authenticate:")
        .contains(challenge, "Connection: close");
  }

  @Test
  void http2AnswersThePrefaceWithSettings() throws IOException {
    RawClient client = fixture.client(start("http://", HttpOptions.http2()));

    client.sendText("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n").send("000000 04 00 00000000");

    // RFC 9113, section 4.1: the length, then type 4 without flags, on stream 0.
    assertThat(client.read(9)).endsWith(4, 0, 0, 0, 0, 0);
  }

  @ParameterizedTest
  @CsvSource({"0, '', false", "4, 0123, false", "10, 0123456789, true"})
  void payloadSizeLimitsWhatIsKeptButNotWhatPasses(int size, String kept, boolean complete)
      throws IOException {
    ProxyServer proxy = start("socks5://", Limits.payloadSize(size));

    fixture.tunnel(proxy).sendText("0123456789").expectText("0123456789");

    Connection connection = proxy.connections().get(0);
    for (Payload payload : List.of(connection.payloadUp(), connection.payloadDown())) {
      assertThat(payload.kept().utf8()).isEqualTo(kept);
      assertThat(payload.size()).isEqualTo(10);
      assertThat(payload.isComplete()).isEqualTo(complete);
    }
  }

  @Test
  void aNegativePayloadSizeIsRefusedAtOnce() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Limits.payloadSize(-1))
        .withMessageContainingAll("payload-size", "-1");
  }

  @Test
  void connectTimeEndsTheWaitForASilentUpstream() throws IOException {
    ProxyServer proxy =
        start("socks5://", Limits.connectTime(Duration.ofMillis(50)))
            .route("*", Route.via("socks5://127.0.0.1:" + fixture.server().getLocalPort()));

    fixture.greeted(proxy).send(CONNECT_ECHO).expect("05 06");

    assertThat(only(proxy).reason().orElseThrow()).endsWith("50ms (option connect-time)");
  }

  @Test
  void targetPortReplacesThePortThatTheClientNames() throws IOException {
    ProxyServer proxy = start("sni://", PassthroughOptions.targetPort(9));
    String request = "GET / HTTP/1.1\r\nHost: echo.test:8080\r\n\r\n";

    fixture.client(proxy).sendText(request).expectText(request);

    assertThat(only(proxy).target()).contains(Target.of("echo.test", 9));
  }

  @Test
  void clientCaTrustsEachOfItsAuthorities() throws IOException {
    Authority first = new Authority("First");
    Authority second = new Authority("Second");
    ProxyServer proxy =
        start("socks5+tls://", TlsOptions.clientCa(first.certificate(), second.certificate()));

    greet(proxy, TestCa.sslContext(first.issue(List.of("alice"), false)));
    greet(proxy, TestCa.sslContext(second.issue(List.of("bob"), false)));

    assertThat(proxy.connections())
        .extracting(connection -> connection.details().get("tls.client-certificate"))
        .containsExactly("CN=alice", "CN=bob");
  }

  @ParameterizedTest
  @CsvSource({"true, path building failed", "false, Empty client certificate chain"})
  void clientCaRefusesTheTestAuthoritysClientAndOneWithoutACertificate(
      boolean presents, String why) {
    ProxyServer proxy =
        start("socks5+tls://", TlsOptions.clientCa(new Authority("Own").certificate()));
    SSLContext context = presents ? TestCa.sslContext(TestCa.issue("alice")) : TestCa.sslContext();

    assertThatIOException().isThrownBy(() -> greet(proxy, context));

    assertThat(Fixture.closed(proxy).details().get("tls.error")).contains(why);
  }

  @Test
  void clientCaNeedsNoCertificateThatIsOnlyRequested() throws IOException {
    ProxyServer proxy =
        start(
            "socks5+tls://",
            TlsOptions.clientCa(new Authority("Own").certificate()),
            TlsOptions.requestClientCertificate());

    greet(proxy, TestCa.sslContext());

    assertThat(proxy.connections().get(0).details()).doesNotContainKey("tls.client-certificate");
  }

  @Test
  void namesReplaceTheUsualOnesInTheCertificate() throws Exception {
    ProxyServer proxy = start("socks5+tls://", TlsOptions.names("proxy.test", "10.1.2.3"));

    X509Certificate certificate =
        (X509Certificate) greet(proxy, TestCa.sslContext()).getSession().getPeerCertificates()[0];

    // RFC 5280, section 4.2.1.6: 2 is dNSName, and 7 is iPAddress.
    assertThat(certificate.getSubjectAlternativeNames())
        .containsExactly(List.of(2, "proxy.test"), List.of(7, "10.1.2.3"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.2", "1.3"})
  void versionIsTheOnlyOneSpoken(String version) throws IOException {
    ProxyServer proxy = start("socks5+tls://", TlsOptions.version(version));

    assertThat(greet(proxy, TestCa.sslContext()).getSession().getProtocol())
        .isEqualTo("TLSv" + version);

    SSLSocket other = secure(proxy, TestCa.sslContext());
    other.setEnabledProtocols(new String[] {version.equals("1.2") ? "TLSv1.3" : "TLSv1.2"});
    assertThatIOException()
        .isThrownBy(other::startHandshake)
        .withMessageContaining("protocol_version");
  }

  private ProxyServer start(String uri, ProxyOption... options) {
    return fixture.start(ProxyServer.builder(uri).with(options));
  }

  private SSLSocket secure(ProxyServer proxy, SSLContext context) throws IOException {
    return fixture.keep(
        (SSLSocket)
            context
                .getSocketFactory()
                .createSocket(fixture.client(proxy).socket(), "localhost", proxy.port(), true));
  }

  private SSLSocket greet(ProxyServer proxy, SSLContext context) throws IOException {
    SSLSocket socket = secure(proxy, context);
    new RawClient(socket).send("05 01 00").expect("05 00");
    return socket;
  }
}
