package io.sockpuppet;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sockpuppet.option.Hooks;
import io.sockpuppet.origin.ManualOrigin;
import io.sockpuppet.origin.OriginResponse;
import io.sockpuppet.origin.Tunnel;
import io.sockpuppet.spi.Decision;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.CertificateDefect;
import io.sockpuppet.tls.Identity;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.X509TrustManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The small values of the API: what they hold, what they refuse, and what a proxy does with them.
 */
class ValuesTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @Test
  void aTargetFromItsWireFormIsTheOneFromItsText() {
    Target wire = Target.of(AddressType.IPV4, Bytes.ofHex("7f c8 00 81"), 80);

    assertThat(wire)
        .hasToString("127.200.0.129:80")
        .isEqualTo(Target.of("127.200.0.129", 80))
        .hasSameHashCodeAs(Target.of("127.200.0.129", 80))
        .isNotEqualTo(Target.of("127.200.0.129", 81))
        .isNotEqualTo(Target.of(AddressType.DOMAIN, wire.hostBytes(), 80));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Target.of(AddressType.IPV6, wire.hostBytes(), 80))
        .withMessage("4 bytes are no IPV6 address");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Target.of(AddressType.IPV4, wire.hostBytes(), 65536))
        .withMessageContaining("65536");
  }

  @Test
  void bytesAreEqualByTheirContent() {
    assertThat(Bytes.of(new byte[] {0, 'h', 'i', 0}, 1, 3))
        .hasToString("68 69")
        .isEqualTo(Bytes.ofUtf8("hi"))
        .hasSameHashCodeAs(Bytes.ofHex("68 69"))
        .isNotEqualTo(Bytes.ofUtf8("ho"));
  }

  @Test
  void aResponseKeepsItsHeadersInOrderAndSendsItsBodyAsBytes() throws IOException {
    OriginResponse bare = OriginResponse.of(201, Bytes.ofHex("00 ff"));
    OriginResponse response = bare.withHeader("B", "1").withHeader("A", "2").withHeader("B", "3");
    ProxyServer proxy =
        fixture.start("socks5://").route("echo.test", Origin.http(request -> response));

    RawClient client = fixture.tunnel(proxy).sendText("GET / HTTP/1.1\r\nHost: echo.test\r\n\r\n");

    assertThat(client.readHead()).startsWith("HTTP/1.1 201 ").contains("B: 1\r\nA: 2\r\nB: 3\r\n");
    client.expect("00 ff");
    assertThat(response.status()).isEqualTo(201);
    assertThat(response.body().hex()).isEqualTo("00 ff");
    assertThat(response.headers())
        .containsExactly(entry("B", "1"), entry("A", "2"), entry("B", "3"));
    assertThat(response).hasToString("201, 2 bytes");
    assertThat(bare.headers()).isEmpty();
  }

  @Test
  void aRuleDeniesWithTheOutcomeOfItsChoice() throws IOException {
    Decision denial = Decision.deny(Outcome.ADDRESS_NOT_SUPPORTED);
    ProxyServer proxy =
        fixture.start(ProxyServer.socks().with(Hooks.requests((source, request) -> denial)));

    fixture.greeted(proxy).send(Fixture.CONNECT_ECHO).expect("05 08");

    assertThat(denial.outcome()).isEqualTo(Outcome.ADDRESS_NOT_SUPPORTED);
    assertThat(denial.target()).isEmpty();
    assertThat(Decision.redirect("b.test", 1).target()).contains(Target.of("b.test", 1));
    assertThatIllegalArgumentException().isThrownBy(() -> Decision.deny(Outcome.SUCCEEDED));
  }

  @Test
  void aRouteToAnAddressWithPortZeroKeepsTheTargetsPort() throws IOException {
    ServerSocket server = fixture.server();
    ProxyServer proxy =
        fixture
            .start("socks5://")
            .route("db.test", Route.to(new InetSocketAddress("127.0.0.1", 0)));

    String request = "05 01 00 03 07 'db.test' %04x".formatted(server.getLocalPort());
    Fixture.granted(fixture.greeted(proxy).send(request)).sendText("hi");

    fixture.keep(new RawClient(server.accept())).expectText("hi");
  }

  @Test
  void anIdentityNeedsTheKeyOfItsFirstCertificate() {
    Identity alice = TestCa.issue("alice");

    assertThat(Identity.of(alice.key(), alice.chain())).hasToString("CN=alice");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Identity.of(alice.key(), List.of(TestCa.certificate())))
        .withMessageContaining("key");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Identity.of(alice.key(), List.of()))
        .withMessageContaining("at least one certificate");
  }

  @Test
  void aManualOriginPresentsTheIdentityThatItIsGiven() throws IOException {
    Identity identity = TestCa.issue("other.test");
    ManualOrigin origin = Origin.manual().withTls(identity);
    RawClient plain = fixture.tunnel(fixture.start("socks5://").route("echo.test", origin));
    SSLSocket tls =
        (SSLSocket)
            TestCa.sslContext()
                .getSocketFactory()
                .createSocket(plain.socket(), "echo.test", 7, true);

    RawClient client = fixture.keep(new RawClient(tls)).sendText("ping");
    try (Tunnel tunnel = origin.accept()) {
      tunnel.expect("ping").send("pong");
      client.expectText("pong");
    }

    assertThat(tls.getSession().getPeerCertificates()[0]).isEqualTo(identity.chain().get(0));
  }

  @Test
  void theTrustManagerTrustsTheTestAuthorityAndNoOther() throws Exception {
    X509TrustManager trust = TestCa.trustManager();
    Identity ours = TestCa.issue("a.test");
    Identity foreign = TestCa.issue(CertificateDefect.UNTRUSTED, "a.test");

    ours.chain().get(0).verify(TestCa.certificate().getPublicKey());
    trust.checkServerTrusted(ours.chain().toArray(X509Certificate[]::new), "UNKNOWN");

    assertThat(trust.getAcceptedIssuers()).containsExactly(TestCa.certificate());
    assertThatThrownBy(
            () ->
                trust.checkServerTrusted(
                    foreign.chain().toArray(X509Certificate[]::new), "UNKNOWN"))
        .isInstanceOf(CertificateException.class);
  }
}
