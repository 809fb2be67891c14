package io.sockpuppet.origin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.Program;
import io.sockpuppet.testing.Programs;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.CertificateDefect;
import io.sockpuppet.tls.Identity;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Server names that clients send, and that the JDK's TLS refuses. */
class OddServerNameTest {
  private static final String ODD = "my_host.test";

  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource({
    "my_host.test, --tlsv1.3",
    "my_host.test, --tls-max 1.2",
    "my_host.test, --curves X448:P-256",
    "my_host.test, --tls-max 1.2 --curves P-384:P-256",
    "-a.test, --tlsv1.3",
    "a~b.test, --insecure",
    "a..test, --insecure"
  })
  void servesCurlWithACertificateThatMatchesWhereOneCan(String host, String options) {
    Origin origin = Origin.http(200, "sunny").withTls();

    Program.Result curl = curl(origin, host, options);

    assertThat(curl.out()).as(curl.err()).isEqualTo("sunny");
    assertThat(origin.visits().get(0).sni()).contains(host);
    assertThat(origin.visits().get(0).details())
        .containsEntry("tls.alpn", "http/1.1")
        .containsEntry("tls.version", options.contains("1.2") ? "TLSv1.2" : "TLSv1.3");
  }

  @ParameterizedTest
  @CsvSource({
    "rsa:2048, --tlsv1.3",
    "rsa:2048, --tls-max 1.2",
    "ed25519, --tlsv1.3",
    "ed25519, --tls-max 1.2"
  })
  void signsWithAKeyOfTheUsers(String kind, String options, @TempDir Path folder) {
    Path pem = selfSigned(kind, folder);
    Origin origin = Origin.http(200, "sunny").withTls(Identity.fromPem(pem, pem));

    Program.Result curl = curl(origin, ODD, "-k " + options);

    assertThat(curl.out()).as(curl.err()).isEqualTo("sunny");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"site.test.", "SITE.Test", "127.0.0.1", "::1", "[::1]", "a.test:443", "bü.test"})
  void recordsTheNameAsItWasSent(String name) throws IOException {
    Origin origin = Origin.echo().withTls();

    Tunnels.secure(fixture, Tunnels.open(fixture, origin), TestCa.sslContext(), name, "TLSv1.3")
        .sendText("ping")
        .expectText("ping");

    assertThat(origin.visits().get(0).sni()).contains(name);
  }

  @Test
  void keepsSendingBehindTheClientsHalfClose() throws IOException {
    byte[] expected = new byte[3 << 20];
    new Random(1).nextBytes(expected);
    Origin origin = Origin.bulk(expected.length, 1).withTls();

    byte[] got =
        Tunnels.secure(fixture, Tunnels.open(fixture, origin), TestCa.sslContext(), ODD, "TLSv1.3")
            .halfClose()
            .readToEnd();

    assertThat(Arrays.mismatch(got, expected)).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
  void servesAListenersClientOnTheUsualTerms(String version) throws IOException {
    ProxyServer proxy = fixture.start("socks5+tls://?tls-client-auth=required");

    Tunnels.secure(
            fixture, fixture.client(proxy), TestCa.sslContext(TestCa.issue("alice")), ODD, version)
        .send("05 01 00")
        .expect("05 00");

    assertThat(proxy.connections().get(0).details())
        .containsEntry("tls.sni", ODD)
        .containsEntry("tls.version", version)
        .containsEntry("tls.client-certificate", "CN=alice");
  }

  @ParameterizedTest
  @CsvSource({
    "tls-client-auth=required, false, no certificate",
    "tls-client-auth=optional, true, certificate_unknown",
    "tls-version=1.3, false, protocol_version"
  })
  void refusesAListenersClientOnTheUsualTerms(String option, boolean untrusted, String error)
      throws IOException {
    ProxyServer proxy = fixture.start("socks5+tls://?" + option);
    SSLContext context =
        untrusted
            ? TestCa.sslContext(TestCa.issue(CertificateDefect.UNTRUSTED, "eve"))
            : TestCa.sslContext();
    RawClient client = fixture.client(proxy);

    assertThatThrownBy(() -> Tunnels.secure(fixture, client, context, ODD, "TLSv1.2"))
        .isInstanceOf(IOException.class);

    assertThat(proxy.connections().get(0).details().get("tls.error")).contains(error);
  }

  @ParameterizedTest
  @CsvSource({"rsa:2048, TLSv1.2", "rsa:2048, TLSv1.3"})
  void checksAClientCertificateOfTheUsers(String kind, String version, @TempDir Path folder)
      throws IOException {
    Path pem = selfSigned(kind, folder);
    ProxyServer proxy =
        fixture.start(ProxyServer.builder("socks5+tls://").option("tls-client-ca", pem.toString()));
    SSLContext context = TestCa.sslContext(Identity.fromPem(pem, pem));

    Tunnels.secure(fixture, fixture.client(proxy), context, ODD, version)
        .send("05 01 00")
        .expect("05 00");

    assertThat(proxy.connections().get(0).details())
        .containsEntry("tls.client-certificate", "CN=a");
  }

  /** A file with a new key of this kind, and its certificate. */
  private static Path selfSigned(String kind, Path folder) {
    String pem = folder.resolve("a.pem").toString();
    List<String> openssl = new ArrayList<>(List.of(Programs.require("openssl", "openssl")));
    openssl.addAll(List.of("req", "-x509", "-nodes", "-subj", "/CN=a", "-newkey", kind));
    openssl.addAll(List.of("-keyout", pem, "-out", pem));
    assertThat(Program.run(openssl).exitCode()).isZero();
    return Path.of(pem);
  }

  private Program.Result curl(Origin origin, String host, String options) {
    ProxyServer proxy = fixture.start("socks5://").route("*", origin);
    List<String> arguments = new ArrayList<>(List.of("--cacert", TestCa.pemFile().toString()));
    arguments.addAll(List.of(options.split(" ")));
    return Tunnels.curl(proxy, "https://" + host + "/", arguments);
  }
}
