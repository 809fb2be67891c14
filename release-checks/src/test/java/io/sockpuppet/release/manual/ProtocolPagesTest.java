package io.sockpuppet.release.manual;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.sockpuppet.Command;
import io.sockpuppet.Faults;
import io.sockpuppet.Origin;
import io.sockpuppet.Protocol;
import io.sockpuppet.ProxyOption;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.Route;
import io.sockpuppet.option.HttpOptions;
import io.sockpuppet.option.HttpOptions.Auth;
import io.sockpuppet.option.ShadowsocksOptions;
import io.sockpuppet.option.SocksOptions;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.recording.Problem;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;

/** The snippets of the pages on each protocol. */
class ProtocolPagesTest {
  @Test
  void socksCanLackACommand() throws IOException {
    ProxyServer proxy =
        ProxyServer.socks()
            .user("alice", "secret")
            .with(SocksOptions.disable(Command.BIND))
            .start();

    ProxyServer same = ProxyServer.start("socks://alice:secret@?socks-disable=bind");

    for (ProxyServer each : List.of(proxy, same)) {
      try (each;
          RawClient client = RawClient.to(each.address())) {
        client.send("05 01 02").expect("05 02").send("01 05 'alice' 06 'secret'").expect("01 00");
        client.send("05 02 00 01 7f 00 00 01 00 00").expect("05 07");
      }
    }
  }

  @Test
  void aPrivateSocksMethodChecksAPin() throws IOException {
    ProxyOption pin =
        SocksOptions.privateMethod(
            0x80,
            client -> {
              client.username(new String(client.read(client.read(1)[0]), UTF_8));
              boolean right = Arrays.equals(client.read(4), "1234".getBytes(UTF_8));
              client.write(new byte[] {(byte) (right ? 0 : 1)});
              return right;
            });

    try (ProxyServer proxy = ProxyServer.socks().with(pin).start();
        RawClient client = RawClient.to(proxy.address())) {
      client.send("05 01 80").expect("05 80").send("03 'bob' '1234'").expect("00");

      assertEquals("bob", proxy.handshakes().get(0).username().orElseThrow());
      try (RawClient wrong = RawClient.to(proxy.address())) {
        wrong.send("05 01 80").expect("05 80").send("03 'bob' '4321'").expect("01").expectEnd();
      }
    }
  }

  @Test
  void httpOffersItsSchemesAndCloses() throws IOException {
    ProxyServer proxy =
        ProxyServer.http()
            .user("alice", "secret")
            .with(HttpOptions.auth(Auth.NTLM, Auth.DIGEST_SHA_256), HttpOptions.closeOn407())
            .start();

    // The same, as a URI:
    ProxyServer same =
        ProxyServer.start("http://alice:secret@?http-auth=ntlm,digest-sha-256&http-close-on-407");

    for (ProxyServer each : List.of(proxy, same)) {
      try (each;
          RawClient client = RawClient.to(each.address())) {
        client.sendText("CONNECT api.test:443 HTTP/1.1\r\nHost: api.test:443\r\n\r\n");

        Assertions.assertThat(new String(client.readToEnd(), UTF_8))
            .containsSubsequence("407", "NTLM", "SHA-256");
      }
    }
  }

  @Test
  void shadowsocksRecordsTheTarget() {
    try (ProxyServer proxy = ProxyServer.shadowsocks("aes-256-gcm", "secret").start()) {
      proxy.route("api.test", Origin.http(200, "sunny"));
      runTheClient(proxy.uri()); // ss://aes-256-gcm:secret@127.0.0.1:40123

      Handshake handshake = proxy.handshakes().get(0);
      assertEquals("api.test:80", handshake.target().orElseThrow().toString());
      assertEquals("aes-256-gcm", handshake.details().get("ss.method"));
    }
  }

  /** Goes through a proxy of any protocol, by way of a SOCKS proxy that has it as its upstream. */
  private static void runTheClient(URI upstream) {
    try (ProxyServer local = ProxyServer.socks().route("*", Route.via(upstream)).start()) {
      assertEquals("sunny", new WeatherClient(local.uri()).fetch("http://api.test/"));
    }
  }

  @Test
  void shadowsocksTellsKeysApart() {
    try (ProxyServer proxy =
        ProxyServer.shadowsocks("aes-256-gcm", "main")
            .user("alice", "her-password")
            .with(ShadowsocksOptions.key("bob", "chacha20-ietf-poly1305", "his-password"))
            .route("api.test", Origin.http(200, "sunny"))
            .start()) {
      runTheClient(
          URI.create("ss://chacha20-ietf-poly1305:his-password@127.0.0.1:" + proxy.port()));

      assertThat(proxy).singleHandshake().hasUsername("bob");
    }
  }

  @Test
  void aCipherOfOnesOwnRejectsWhatItDidNotSeal() throws IOException {
    ProxyServer proxy =
        ProxyServer.shadowsocks("sm4-gcm", "secret")
            .with(ShadowsocksOptions.cipher(new Sm4Gcm()))
            .start();

    try (proxy;
        RawClient client = RawClient.to(proxy.address())) {
      client.send("a7".repeat(100)).halfClose();

      assertThat(proxy).singleHandshake().hasProblem(Problem.Kind.WRONG_KEY);
      assertEquals(List.of(), proxy.recording().errors());
    }
  }

  @Test
  void trojanServesAClientThatTrustsTheAuthority() {
    ProxyServer proxy = ProxyServer.start("trojan://secret@");
    // Let the client trust TestCa.pemFile(), and give it proxy.uri().

    try (proxy) {
      runTheClient(proxy.route("api.test", Origin.http(200, "sunny")).uri());
      assertThat(proxy).singleHandshake().hasProtocol(Protocol.TROJAN).hasTarget("api.test", 80);
    }
  }

  @Test
  void aForwarderStandsBeforeADatabase() throws IOException {
    ProxyServer db = ProxyServer.start("tcp://?target=127.0.0.1:5432");
    db.inject(Faults.latency(Duration.ofMillis(200)));
    String url = "jdbc:postgresql://127.0.0.1:" + db.port() + "/test";

    // The route keeps the test away from whatever really has that port.
    db.route("127.0.0.1:5432", Origin.echo());
    URI server = URI.create(url.substring("jdbc:".length()));
    try (db;
        RawClient client =
            RawClient.to(new InetSocketAddress(server.getHost(), server.getPort()))) {
      client.sendText("SELECT").expectText("SELECT");
      assertThat(db).hasFaultHits("latency", 1).hasTargets("127.0.0.1:5432");
    }
  }

  @Test
  void aForwarderRoutesByServerName() throws IOException {
    ProxyServer edge =
        ProxyServer.start("sni://").route("api.test", Origin.http(200, "ok").withTls());
    // curl --resolve api.test:PORT:127.0.0.1 https://api.test:PORT/

    try (edge;
        RawClient plain = RawClient.to(edge.address());
        RawClient tls =
            new RawClient(
                TestCa.sslContext()
                    .getSocketFactory()
                    .createSocket(plain.socket(), "api.test", 443, true))) {
      tls.sendText("GET / HTTP/1.1\r\nHost: api.test\r\n\r\n").expectText("HTTP/1.1 200");
      assertEquals("api.test", edge.handshakes().get(0).target().orElseThrow().host());
    }
  }
}
