package io.sockpuppet;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.testing.Program;
import io.sockpuppet.testing.Programs;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for every transport. A second proxy plays the client's side of each. */
class TransportsTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  /** Starts a proxy, and serves one client that leaves at once. */
  static final class Main {
    public static void main(String[] uri) throws IOException {
      try (ProxyServer proxy =
              ProxyServer.builder(uri[0])
                  .route("*", new InetSocketAddress("127.0.0.1", 1))
                  .start();
          Socket client = new Socket(proxy.address().getAddress(), proxy.port())) {
        client.shutdownOutput();
        System.out.println("read " + client.getInputStream().read());
      }
    }
  }

  @Test
  void loadsNoTransportAndNoUpstreamThatIsNotUsed() {
    String loaded =
        Program.run(
                Programs.java(),
                "-verbose:class",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "socks5+obfs-http://")
            .out();

    assertThat(loaded).contains("read -1");
    assertThat(
            loaded
                .lines()
                .filter(
                    line ->
                        line.matches(
                            ".*(\\.transport\\.|\\.tls\\.|\\.upstream\\.|\\.ssl\\.|websocketx|bouncycastle).*")))
        .anyMatch(line -> line.contains("ObfsHttpModule"))
        .allMatch(
            line ->
                line.matches(
                    ".*\\.transport\\.(ObfsHttpModule|TransportHandshake|Plugins|Transport).*"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"socks5+tls://", "socks5+ws://", "ss+wss://aes-128-gcm:secret@"})
  void carriesALongStreamThroughFaultsUpToItsEnd(String uri) throws Exception {
    RawClient client =
        fixture.tunnel(front(fixture.start(uri, "latency for=2ms", "bandwidth rate=64MiB")));
    // No more than this, since leak detection makes Netty slow to mask WebSocket frames.
    byte[] data = new byte[300_000];
    new Random(1).nextBytes(data);
    FutureTask<RawClient> sending = new FutureTask<>(() -> client.send(data).halfClose());
    new Thread(sending).start();

    assertThat(Arrays.mismatch(client.readToEnd(), data)).isEqualTo(-1);
    sending.get(30, TimeUnit.SECONDS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"socks5+tls://", "socks5+ws://", "socks5+wss://"})
  void passesAResetOnAsAReset(String uri) throws IOException {
    ServerSocket server = fixture.server();
    RawClient client =
        fixture.tunnel(
            front(
                fixture.start(uri).route("*", (InetSocketAddress) server.getLocalSocketAddress())));

    new RawClient(server.accept()).reset();

    client.expectReset();
  }

  @ParameterizedTest
  @ValueSource(strings = {"socks5+tls://", "socks5+ws://"})
  void deliversARefusalThatAFaultSplits(String uri) throws IOException {
    ProxyServer proxy = fixture.start(uri, "split size=1 gap=1ms", "ttl-expired");

    fixture.greeted(front(proxy)).send(Fixture.CONNECT_ECHO).expect("05 06");

    assertThat(Fixture.only(proxy).faults()).hasSize(2);
  }

  @Test
  void forwardsPlainHttpThroughAnUpstream() throws IOException {
    ProxyServer upstream =
        fixture.start("socks5+wss://").route("api.test", Origin.http(200, "sunny"));
    RawClient client =
        fixture.client(fixture.start("http://").route("*", Route.via(upstream.uri())));

    assertThat(
            client.sendText("GET http://api.test/ HTTP/1.1\r\nHost: api.test\r\n\r\n").readHead())
        .contains(" 200 ");

    client.expectText("sunny");
    assertThat(Fixture.only(upstream).target()).contains(Target.of("api.test", 80));
  }

  private ProxyServer front(ProxyServer upstream) {
    return fixture.start("socks5://").route("*", Route.via(upstream.uri()));
  }
}
