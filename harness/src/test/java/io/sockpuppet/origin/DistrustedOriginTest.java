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
import java.util.List;
import javax.net.ssl.SSLHandshakeException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A client that gives up on an origin's certificate says why in an alert. */
class DistrustedOriginTest {
  private static final String FAILED = "the origin's TLS handshake failed: ";

  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource({
    "TLSv1.2, UNTRUSTED, site.test, certificate_unknown",
    "TLSv1.3, UNTRUSTED, site.test, certificate_unknown",
    "TLSv1.3, EXPIRED, site.test, certificate_(expired|unknown)",
    "TLSv1.3, UNTRUSTED, my_site.test, certificate_unknown"
  })
  void theTranscriptHasTheJdksAlert(
      String version, CertificateDefect defect, String name, String alert) throws IOException {
    ProxyServer proxy =
        Tunnels.proxy(fixture, Origin.echo().withTls(TestCa.issue(defect, "site.test")));
    RawClient tunnel = Tunnels.open(fixture, proxy);

    assertThatThrownBy(() -> Tunnels.secure(fixture, tunnel, TestCa.sslContext(), name, version))
        .isInstanceOf(SSLHandshakeException.class);

    assertThat(proxy.recording().transcript()).containsPattern(FAILED + ".*alert: " + alert);
  }

  @Test
  void theTranscriptHasAnAlertThatAResetFollowsAtOnce() throws IOException {
    ProxyServer proxy = Tunnels.proxy(fixture, Origin.echo().withTls());

    Tunnels.open(fixture, proxy).send("15 03 03 00 02 02 30").reset();

    assertThat(Fixture.await(proxy, r -> r.transcript().contains(FAILED)).transcript())
        .contains("unknown_ca");
  }

  @ParameterizedTest
  @CsvSource({
    "1.2, UNTRUSTED, site.test, unknown_ca",
    "1.3, UNTRUSTED, site.test, unknown_ca",
    "1.3, EXPIRED, site.test, certificate_expired",
    "1.3, UNTRUSTED, my_site.test, unknown_ca"
  })
  void theTranscriptHasCurlsAlert(
      String version, CertificateDefect defect, String host, String alert) {
    ProxyServer proxy =
        fixture.start("socks5://").route(host, Origin.echo().withTls(TestCa.issue(defect, host)));

    Program.Result curl =
        Tunnels.curl(
            proxy,
            "https://" + host + "/",
            List.of("--cacert", TestCa.pemFile().toString(), "--tls-max", version));

    assertThat(curl.exitCode()).as(curl.err()).isEqualTo(60);
    assertThat(proxy.recording().transcript()).containsPattern(FAILED + ".*alert: " + alert);
  }
}
