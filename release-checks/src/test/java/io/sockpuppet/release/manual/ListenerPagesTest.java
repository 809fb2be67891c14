package io.sockpuppet.release.manual;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.example.Xor;
import io.sockpuppet.Origin;
import io.sockpuppet.Outcome;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.kerberos.KerberosRealm;
import io.sockpuppet.option.Hooks;
import io.sockpuppet.option.HttpOptions;
import io.sockpuppet.option.HttpOptions.Auth;
import io.sockpuppet.option.Limits;
import io.sockpuppet.option.TlsOptions;
import io.sockpuppet.option.TransportOptions;
import io.sockpuppet.spi.Decision;
import io.sockpuppet.testing.Programs;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;

/** The snippets of the pages on options, listeners and Kerberos. */
class ListenerPagesTest {
  @Test
  void aBuilderTakesUsersRoutesAndOptions() {
    try (ProxyServer proxy =
        ProxyServer.socks()
            .user("alice", "secret")
            .route("api.test", Origin.http(200, "ok"))
            .with(Limits.idleTime(Duration.ofSeconds(5)))
            .start()) {
      assertEquals("ok", new WeatherClient(proxy.uri()).fetch("http://api.test/"));
      assertThat(proxy).singleHandshake().hasUsername("alice");
    }
  }

  @Test
  void hooksDecideOnCredentialsAndRequests() throws IOException {
    ProxyServer.Builder builder =
        ProxyServer.socks()
            .with(
                Hooks.credentials((source, name, password) -> password.equals(name + "!")),
                Hooks.requests(
                    (source, request) ->
                        request.target().orElseThrow().port() == 25
                            ? Decision.deny()
                            : Decision.accept()),
                Hooks.events(event -> System.out.println(event.kind())));

    try (ProxyServer proxy = builder.route("*", Origin.http(200, "ok")).start()) {
      WeatherClient bob =
          new WeatherClient(URI.create("socks5://bob:bob!@127.0.0.1:" + proxy.port()));

      assertEquals("ok", bob.fetch("http://api.test/"));
      assertThrows(IOException.class, () -> bob.open("mail.test", 25));
      try (RawClient eve = RawClient.to(proxy.address())) {
        eve.send("05 01 02").expect("05 02").send("01 03 'eve' 04 'bob!'").expect("01 01");
      }
      assertThat(proxy).hasOutcomes(Outcome.SUCCEEDED, Outcome.NOT_ALLOWED, Outcome.AUTH_FAILURE);
    }
  }

  @Test
  void aTlsListenerRecordsTheClientsCertificate() throws IOException {
    try (ProxyServer proxy =
        ProxyServer.builder("socks5+tls://").with(TlsOptions.requireClientCertificate()).start()) {
      SSLContext context = TestCa.sslContext(TestCa.issue("alice"));
      runTheClient(proxy.uri(), context);
      assertEquals("CN=alice", proxy.connections().get(0).details().get("tls.client-certificate"));
    }
  }

  private static void runTheClient(URI proxy, SSLContext context) throws IOException {
    try (RawClient client =
        new RawClient(context.getSocketFactory().createSocket(proxy.getHost(), proxy.getPort()))) {
      client.send("05 01 00").expect("05 00");
    }
  }

  @Test
  void aFilterIsGivenAsCodeOrByName() throws IOException {
    ProxyServer proxy =
        ProxyServer.builder("socks5+filter://").with(TransportOptions.filter(Xor::new)).start();
    ProxyServer same = ProxyServer.start("socks5+filter://?filter=com.example.Xor");

    try (proxy;
        same;
        RawClient first = RawClient.to(proxy.address());
        RawClient second = RawClient.to(same.address())) {
      first.send("5f 5b 5a").expect("5f 5a");
      second.send("5f 5b 5a").expect("5f 5a");
    }
  }

  @Test
  void curlLogsInWithATicket() throws Exception {
    Programs.require("curl", "curl");
    try (KerberosRealm realm = KerberosRealm.start();
        ProxyServer proxy =
            ProxyServer.http()
                .with(realm.proxyOption(), HttpOptions.auth(Auth.NEGOTIATE))
                .start()) {
      proxy.route("api.test", Origin.http(200, "sunny"));

      ProcessBuilder curl =
          new ProcessBuilder(
              "curl",
              "--proxy-negotiate",
              "-U",
              ":",
              "-x",
              proxy.uri().toString(),
              "http://api.test/");
      curl.environment().putAll(realm.environment("alice"));
      assertEquals(0, curl.start().onExit().get(30, TimeUnit.SECONDS).exitValue());

      assertThat(proxy).lastHandshake().hasUsername("alice@SOCKPUPPET.TEST");
    }
  }
}
