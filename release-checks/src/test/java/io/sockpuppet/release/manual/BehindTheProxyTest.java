package io.sockpuppet.release.manual;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.sockpuppet.Bytes;
import io.sockpuppet.Direction;
import io.sockpuppet.Fault;
import io.sockpuppet.FaultHandle;
import io.sockpuppet.Faults;
import io.sockpuppet.Origin;
import io.sockpuppet.Outcome;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.Route;
import io.sockpuppet.export.Traffic;
import io.sockpuppet.junit.WithSocksProxy;
import io.sockpuppet.origin.ManualOrigin;
import io.sockpuppet.origin.OriginResponse;
import io.sockpuppet.origin.Tunnel;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.CertificateDefect;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateExpiredException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLHandshakeException;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The snippets of the pages on faults, origins, routes and traffic. */
@WithSocksProxy
class BehindTheProxyTest {
  private ProxyServer proxy;
  private WeatherClient socks;

  @BeforeEach
  void connect(ProxyServer started) {
    proxy = started;
    socks = new WeatherClient(proxy.uri());
  }

  private String runTheClient() {
    return socks.fetch("http://weather.test/today");
  }

  @Test
  @WithSocksProxy(lenient = true)
  void faultsAreInjectedAndRemoved() {
    proxy.route("weather.test", Origin.http(200, "sunny"));
    proxy.inject(Faults.ttlExpired().host("*.test").times(2));
    FaultHandle slow = proxy.inject(Fault.parse("latency for=200ms direction=down"));
    slow.remove();

    assertEquals("sunny", runTheClient());
    assertThat(proxy).hasHandshakeCount(3).hasFaultHits(slow, 0);
  }

  @Test
  void faultsOfOnesOwnChangeAReplyAndResetATunnel() throws IOException {
    proxy.route("db.test", Origin.echo());
    // A SOCKS4 proxy that starts its reply with 4 rather than 0.
    proxy.inject(
        Faults.onReply(
                "version-4",
                it -> {
                  byte[] reply = it.bytes().toByteArray();
                  reply[0] = 4;
                  it.send(Bytes.of(reply));
                })
            .times(1));

    // Resets the tunnel when the client sends COMMIT.
    proxy.inject(
        Faults.onStream(
                "lose-commit",
                it -> {
                  if (it.bytes().utf8().contains("COMMIT")) {
                    it.reset();
                  } else {
                    it.send(it.bytes());
                  }
                })
            .direction(Direction.UP));

    try (RawClient client = RawClient.to(proxy.address())) {
      client.send("04 01 00 07 00 00 00 01 00 'db.test' 00").expect("04 5a").read(6);
      client.sendText("BEGIN").expectText("BEGIN").sendText("COMMIT").expectReset();
    }
  }

  @Test
  void anOriginRecordsItsRequests() {
    Origin weather = Origin.http(200, "sunny");
    proxy.route("weather.test", weather);

    runTheClient();

    assertEquals("/today", weather.requests().get(0).requestTarget());
  }

  @Test
  void aResponderChoosesByTarget() throws IOException {
    Origin site =
        Origin.http(
            request ->
                switch (request.requestTarget()) {
                  case "/old" -> OriginResponse.redirect("https://other.test/new");
                  case "/new" ->
                      OriginResponse.of(200, "{}").withHeader("Content-Type", "application/json");
                  default -> OriginResponse.of(404, "");
                });

    proxy.route("site.test", site);

    assertEquals("{}", socks.fetch("http://site.test/new"));
    try (RawClient client = socks.open("site.test", 80)) {
      Assertions.assertThat(
              client.sendText("GET /old HTTP/1.1\r\nHost: site.test\r\n\r\n").readHead())
          .startsWith("HTTP/1.1 302 ")
          .contains("Location: https://other.test/new\r\n");
      client.sendText("GET /other HTTP/1.1\r\nHost: site.test\r\n\r\n").expectText("HTTP/1.1 404 ");
    }
  }

  @Test
  void aScriptHoldsADialogue() throws IOException {
    Origin smtp =
        Origin.script(
            tunnel -> {
              tunnel.send("220 mail.test ready\r\n");
              tunnel.readLine();
              tunnel.send("250 hello\r\n").expect("QUIT\r\n").send("221 bye\r\n");
            });

    proxy.route("mail.test", smtp);

    try (RawClient client = socks.open("mail.test", 25)) {
      client
          .sendText("EHLO me\r\nQUIT\r\n")
          .expectText("220 mail.test ready\r\n250 hello\r\n221 bye\r\n");
    }
  }

  @Test
  void theTestPlaysAManualOrigin() throws Exception {
    Pinger client = new Pinger();
    ManualOrigin db = Origin.manual();
    proxy.route("db.test", db);
    client.connectInBackground();

    try (Tunnel tunnel = db.accept()) {
      tunnel.expect("PING\r\n").send("+PONG\r\n");
    }

    assertEquals("+PONG\r\n", client.answer.get(30, TimeUnit.SECONDS));
  }

  private final class Pinger {
    private Future<String> answer;

    void connectInBackground() {
      answer =
          CompletableFuture.supplyAsync(
              () -> {
                try (RawClient client = socks.open("db.test", 6379)) {
                  return new String(client.sendText("PING\r\n").read(7), UTF_8);
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              });
    }
  }

  @Test
  void anExpiredOriginIsRefusedByACarefulClient() throws IOException {
    Origin expired =
        Origin.http(200, "sunny").withTls(TestCa.issue(CertificateDefect.EXPIRED, "weather.test"));

    proxy.route("weather.test", expired);

    try (RawClient tunnel = socks.open("weather.test", 443);
        RawClient tls =
            new RawClient(
                TestCa.sslContext()
                    .getSocketFactory()
                    .createSocket(tunnel.socket(), "weather.test", 443, true))) {
      Assertions.assertThatThrownBy(() -> tls.sendText("GET"))
          .isInstanceOf(SSLHandshakeException.class)
          .hasRootCauseInstanceOf(CertificateExpiredException.class);
    }
  }

  @Test
  void routesLeadByPattern() {
    proxy
        .route("api.test", Origin.http(200, "ok"))
        .route("db.test:5432", new InetSocketAddress("127.0.0.1", 15432))
        .route("*.ads.test", Route.reject(Outcome.NOT_ALLOWED))
        .route("10.0.0.0/8", Route.via("socks5://alice:secret@127.0.0.1:1080"));

    assertEquals("ok", socks.fetch("http://api.test/"));
    assertThrows(IOException.class, () -> socks.open("banner.ads.test", 80));
    assertThat(proxy).hasOutcomes(Outcome.SUCCEEDED, Outcome.NOT_ALLOWED);
  }

  @Test
  void aRouteLeadsThroughAnUpstream() {
    ProxyServer exit = ProxyServer.start("https://bob:secret@");
    exit.route("api.test", Origin.http(200, "ok"));
    proxy.route("*", Route.via(exit.uri()));

    try (exit) {
      assertEquals("ok", socks.fetch("http://api.test/"));
      assertThat(exit).lastHandshake().hasUsername("bob");
    }
  }

  @Test
  void aGroupFailsOver() {
    try (ProxyServer primary = ProxyServer.socks().fault(Faults.close()).start();
        ProxyServer backup = ProxyServer.socks().route("*", Origin.http(200, "sunny")).start()) {
      proxy.route(
          "*",
          Route.firstAlive(Route.via(primary.uri()), Route.via(backup.uri()))
              .setAsideFor(Duration.ofSeconds(5)));

      assertEquals("sunny", runTheClient());
      assertThat(primary).hasConnectionCount(1);
    }
  }

  @Test
  void trafficIsWrittenAsAPageAndAsACapture() throws IOException {
    proxy.route("weather.test", Origin.http(200, "sunny"));
    runTheClient();

    Traffic traffic = Traffic.of(proxy);
    traffic.writeHtml(Path.of("target/traffic.html"));
    traffic.writePcapng(Path.of("target/traffic.pcapng"));

    Assertions.assertThat(Files.readString(Path.of("target/traffic.html")))
        .startsWith("<!doctype html>")
        .contains("weather.test:80");
    // A capture begins with the block type of a section header.
    Assertions.assertThat(Files.readString(Path.of("target/traffic.pcapng"), ISO_8859_1))
        .startsWith("\n\r\r\n")
        .contains("GET /today HTTP/1.1", "sunny");
    assertEquals(traffic.html(), Files.readString(Path.of("target/traffic.html")));
    assertArrayEquals(
        traffic.pcapng().toByteArray(), Files.readAllBytes(Path.of("target/traffic.pcapng")));
  }
}
