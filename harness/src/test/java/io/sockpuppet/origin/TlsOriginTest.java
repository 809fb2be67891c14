package io.sockpuppet.origin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.Program;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.CertificateDefect;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TlsOriginTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @Test
  void hasACertificateForTheRoutedNameAndRecordsWhatIsInside() throws IOException {
    Origin origin = Origin.greeting("hi ").withTls();

    secure(Tunnels.open(fixture, origin), "site.test")
        .expectText("hi ")
        .sendText("there")
        .halfClose()
        .expectText("there")
        .expectEnd();

    Visit visit = origin.visits().get(0);
    assertThat(visit.sni()).contains("site.test");
    assertThat(visit.details()).containsEntry("tls.version", "TLSv1.3");
    assertThat(visit.received().kept().utf8()).isEqualTo("there");
  }

  @Test
  void doesNotFollowAWrongSni() throws IOException {
    Origin origin = Origin.echo().withTls();
    RawClient tunnel = Tunnels.open(fixture, origin);

    assertThatThrownBy(() -> secure(tunnel, "proxy.test"))
        .isInstanceOf(SSLHandshakeException.class)
        .hasMessageContaining("proxy.test");

    assertThat(origin.visits().get(0).sni()).contains("proxy.test");
  }

  @Test
  void presentsTheCertificateThatItWasGiven() throws IOException {
    RawClient tunnel =
        Tunnels.open(
            fixture, Origin.echo().withTls(TestCa.issue(CertificateDefect.EXPIRED, "site.test")));

    assertThatThrownBy(() -> secure(tunnel, "site.test"))
        .hasRootCauseInstanceOf(java.security.cert.CertificateExpiredException.class);
  }

  @Test
  void servesADirectClientAsLocalhost() throws IOException {
    Origin origin = fixture.keep(Origin.bulk(3 << 20, 1).withTls());
    byte[] expected = new byte[3 << 20];
    new Random(1).nextBytes(expected);

    byte[] got = secure(fixture.keep(RawClient.to(origin.address())), "127.0.0.1").readToEnd();

    assertThat(Arrays.mismatch(got, expected)).isEqualTo(-1);
    assertThat(origin.recording().directVisitCount()).isOne();
  }

  @Test
  void handsTheTestThePlainText() throws IOException {
    ManualOrigin origin = Origin.manual().withTls();
    RawClient client = secure(Tunnels.open(fixture, origin), "site.test").sendText("ping");

    origin.accept().expect("ping").send("pong").close();

    client.expectText("pong").expectEnd();
  }

  @Test
  void recordsAClientThatSpeaksNoTls() throws IOException {
    Origin origin = Origin.http(200, "ok").withTls();

    Tunnels.open(fixture, origin).sendText("GET / HTTP/1.1\r\n\r\n").readToEnd();

    assertThat(origin.visits().get(0).details())
        .containsEntry("tls.error", "the bytes are no TLS record");
  }

  @Test
  void satisfiesCurl() {
    Origin origin = Origin.parse("http body=sunny tls=true");
    ProxyServer proxy = Tunnels.proxy(fixture, origin);

    Program.Result curl =
        Tunnels.curl(
            proxy, "https://site.test/today", List.of("--cacert", TestCa.pemFile().toString()));

    assertThat(curl.out()).as(curl.err()).isEqualTo("sunny");
    assertThat(origin.requests())
        .extracting(OriginRequest::requestTarget)
        .containsExactly("/today");
  }

  private RawClient secure(RawClient plain, String host) throws IOException {
    SSLSocket socket =
        (SSLSocket)
            TestCa.sslContext().getSocketFactory().createSocket(plain.socket(), host, 443, true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    socket.startHandshake();
    // JDK 17 closes a TLS socket when it is collected.
    return fixture.keep(new RawClient(socket));
  }
}
