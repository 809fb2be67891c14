package io.sockpuppet;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sockpuppet.testing.Program;
import io.sockpuppet.testing.Programs;
import io.sockpuppet.tls.Identity;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Certificates, with OpenSSL and curl as the judges. */
class CertificateTest {
  @RegisterExtension final Fixture fixture = new Fixture();
  @TempDir Path folder;

  @Test
  void issuesWhatOpenSslsStrictestCheckAccepts() {
    String file =
        TestCa.issue("bücher.test", "*.wild.test", "10.1.2.3", "2001:db8::1").pemFile().toString();

    for (String check :
        List.of(
            "-verify_hostname xn--bcher-kva.test",
            "-verify_hostname a.wild.test",
            "-verify_ip 10.1.2.3",
            "-verify_ip 2001:db8::1",
            "-purpose sslserver",
            "-purpose sslclient")) {
      String[] words = check.split(" ");
      assertThat(
              openssl(
                  "verify",
                  "-x509_strict",
                  "-CAfile",
                  TestCa.pemFile().toString(),
                  words[0],
                  words[1],
                  file))
          .endsWith(": OK\n");
    }
  }

  @Test
  void servesCurlAsAnHttpsProxyWithAClientCertificate() {
    Path ca = folder.resolve("ca.pem");
    ProxyServer proxy = start("https://alice:secret@?tls-client-auth=required&tls-ca-export=" + ca);

    Program.Result result =
        curl(
            proxy,
            "--proxy-cacert",
            ca.toString(),
            "--proxy-cert",
            TestCa.issue("alice").pemFile().toString());

    assertThat(result.out()).as(result.err()).isEqualTo("sunny");
    assertThat(Fixture.only(proxy).username()).contains("alice");
    assertThat(proxy.connections().get(0).details())
        .containsEntry("tls.client-certificate", "CN=alice");
  }

  @ParameterizedTest
  @CsvSource({
    "expired, certificate has expired, certificate_expired",
    "untrusted, unable to get local issuer, unknown_ca"
  })
  void recordsWhyCurlRefusedTheCertificate(String defect, String complaint, String alert) {
    ProxyServer proxy = start("https://?tls-defect=" + defect);

    Program.Result result = curl(proxy, "--proxy-cacert", TestCa.pemFile().toString());

    assertThat(result.err()).contains(complaint);
    assertThat(Fixture.closed(proxy).details().get("tls.error"))
        .endsWith("Received fatal alert: " + alert);
  }

  @Test
  void getsNoRequestFromCurlWithAMisnamedCertificate() {
    ProxyServer proxy = start("https://?tls-defect=misnamed");

    assertThat(curl(proxy, "--proxy-cacert", TestCa.pemFile().toString()).err())
        .contains("no alternative certificate subject name");

    assertThat(Fixture.closed(proxy).handshakes())
        .noneMatch(handshake -> handshake.target().isPresent());
  }

  @ParameterizedTest
  @CsvSource({"rsa:2048, false", "rsa:2048, true", "ec, false", "ec, true", "ed25519, false"})
  void presentsTheUsersOwnCertificate(String kind, boolean traditional) {
    String cert = selfSigned(kind);
    String key = folder.resolve("key.pem").toString();
    if (traditional) {
      openssl("pkey", "-in", key, "-traditional", "-out", key + ".old");
      key += ".old";
    }
    ProxyServer proxy = start("https://?tls-cert=" + cert + "&tls-key=" + key);

    Program.Result result = curl(proxy, "--proxy-cacert", cert);

    assertThat(result.out()).as(result.err()).isEqualTo("sunny");
  }

  @Test
  void trustsTheUsersOwnAuthorityForClientsAndNoOther() {
    String cert = selfSigned("ec");
    ProxyServer proxy = start("https://?tls-client-ca=" + cert);
    String ca = TestCa.pemFile().toString();

    assertThat(
            curl(
                    proxy,
                    "--proxy-cacert",
                    ca,
                    "--proxy-cert",
                    cert,
                    "--proxy-key",
                    folder + "/key.pem")
                .out())
        .isEqualTo("sunny");
    assertThat(
            curl(
                    proxy,
                    "--proxy-cacert",
                    ca,
                    "--proxy-cert",
                    TestCa.issue("alice").pemFile().toString())
                .exitCode())
        .isNotZero();
  }

  @Test
  void saysWhatIsWrongWithAKeyFile() throws IOException {
    Path cert = Path.of(selfSigned("ec"));
    Path encrypted = folder.resolve("encrypted.pem");
    openssl(
        "pkey",
        "-in",
        folder + "/key.pem",
        "-aes128",
        "-passout",
        "pass:abcd",
        "-out",
        encrypted.toString());
    Path damaged =
        Files.writeString(folder.resolve("damaged.pem"), "-----BEGIN PRIVATE KEY-----\n???\n");

    Map.of(
            cert,
            "holds no PEM private key",
            encrypted,
            "holds an encrypted key",
            damaged,
            "cannot be read as PEM",
            folder.resolve("missing"),
            "is not a file",
            TestCa.issue("other").pemFile(),
            "does not belong to the certificate")
        .forEach(
            (key, message) ->
                assertThatThrownBy(() -> Identity.fromPem(cert, key))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining(message));
  }

  @Test
  void namesTheFileWhoseKeyBlockIsEmpty() throws IOException {
    Path key = pem("EC PRIVATE KEY", new byte[0]);

    assertThatThrownBy(() -> Identity.fromPem(TestCa.issue("a").pemFile(), key))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(key + "\" holds no EC key");
  }

  @Test
  void namesTheFileWhenOnlyTheJdkCanReadTheCertificatesKey() throws Exception {
    Path sound = Path.of(selfSigned("rsa:2048"));
    byte[] der = Identity.fromPem(sound, folder.resolve("key.pem")).chain().get(0).getEncoded();
    // The NULL after rsaEncryption becomes an ENUMERATED without a value.
    String odd = HexFormat.of().formatHex(der).replace("f70d0101010500", "f70d0101010a00");
    Path cert = pem("CERTIFICATE", HexFormat.of().parseHex(odd));
    Path key = pem("RSA PRIVATE KEY", new byte[] {0x30, 0});

    assertThatThrownBy(() -> Identity.fromPem(cert, key))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(folder.toString());
  }

  @Test
  void escapesWhatTheJdkQuotesFromADamagedCertificate() throws IOException {
    Path cert =
        pem("CERTIFICATE", "-----BEGIN \033-----\nAA==\n-----END a-----\n".getBytes(US_ASCII));

    assertThatThrownBy(() -> Identity.fromPem(cert, cert))
        .hasMessageContaining("holds a damaged certificate")
        .hasMessageNotContaining("\033");
  }

  @Test
  void exportsTheCaOverItsOwnExportButOverNoOtherFile() throws IOException {
    Path precious = Files.writeString(folder.resolve("precious"), "keep me");
    start("https://?tls-ca-export=" + folder + "/ca.pem");
    start("https://?tls-ca-export=" + folder + "/ca.pem");

    assertThatThrownBy(() -> ProxyServer.start("https://?tls-ca-export=" + precious))
        .hasMessageContaining("exists");

    assertThat(precious).hasContent("keep me");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "https://?tls-defect=expird | did you mean \"expired\"",
        "https://?tls-key=a | tls-key needs option tls-cert",
        "https://?tls-cert=a&tls-defect=expired | a proxy has one certificate",
        "https://?tls-names=a%20b | but got \"a b\"",
        "https://?tls-names= | at least one name",
        "https://?tls-version=1.0 | expected 1.2 or 1.3",
        "http://?tls-defect=expired | unknown http:// option"
      })
  void refusesAWrongOptionBeforeItListens(String uri, String message) {
    assertThatThrownBy(() -> ProxyServer.start(uri))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  private ProxyServer start(String uri) {
    return fixture.start(uri).route("weather.test", Origin.http(200, "sunny"));
  }

  private Path pem(String label, byte[] content) throws IOException {
    return Files.writeString(
        Files.createTempFile(folder, "block", ".pem"),
        "-----BEGIN %s-----\n%s\n-----END %s-----\n"
            .formatted(label, Base64.getEncoder().encodeToString(content), label));
  }

  private String selfSigned(String kind) {
    String cert = folder.resolve("cert.pem").toString();
    List<String> words =
        new ArrayList<>(
            List.of(
                "req",
                "-x509",
                "-nodes",
                "-subj",
                "/CN=mine",
                "-addext",
                "subjectAltName=IP:127.0.0.1",
                "-keyout",
                folder + "/key.pem",
                "-out",
                cert,
                "-newkey",
                kind));
    if (kind.equals("ec")) {
      words.addAll(List.of("-pkeyopt", "ec_paramgen_curve:P-256"));
    }
    openssl(words.toArray(new String[0]));
    return cert;
  }

  private static String openssl(String... words) {
    Program.Result result =
        Program.run(
            Stream.concat(Stream.of(Programs.require("openssl", "openssl")), Stream.of(words))
                .toList());
    assertThat(result.exitCode()).as(result.out() + result.err()).isZero();
    return result.out();
  }

  private static Program.Result curl(ProxyServer proxy, String... options) {
    return Program.run(
        Stream.concat(
                Stream.of(
                    Programs.require("curl", "curl"),
                    "-q",
                    "-sS",
                    "-m",
                    "60",
                    "-p",
                    "-x",
                    proxy.uri().toString(),
                    "http://weather.test/"),
                Stream.of(options))
            .toList());
  }
}
