package io.sockpuppet.junit.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.Lifetime;
import io.sockpuppet.junit.ProxyExtension;
import io.sockpuppet.junit.WithHttpProxy;
import io.sockpuppet.junit.WithShadowsocksProxy;
import io.sockpuppet.junit.WithSocksProxy;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** None of the fixtures asserts anything about its proxy. */
class StrictTest {
  private static void goAround(ProxyServer proxy) throws IOException {
    Origin origin = Origin.echo();
    proxy.route("a.test", origin);
    try (RawClient client = RawClient.to(origin.address())) {
      client.sendText("hi").expectText("hi");
    }
  }

  @Fixture
  static class EveryDeclaration {
    @Test
    @WithSocksProxy(strict = true)
    void socks(ProxyServer proxy) throws IOException {
      goAround(proxy);
    }

    @Test
    @WithHttpProxy(strict = true, tolerate = "socket-leak")
    void http(ProxyServer proxy) throws IOException {
      goAround(proxy);
    }

    @Test
    @WithShadowsocksProxy(strict = true)
    void shadowsocks(ProxyServer proxy) throws IOException {
      goAround(proxy);
      proxy.close();
    }
  }

  @Test
  void aFindingFailsTheTestWithItsEvidence() {
    assertThat(Run.of(EveryDeclaration.class).failures())
        .hasSize(3)
        .allSatisfy(
            failure ->
                assertThat(failure)
                    .hasMessageContainingAll(
                        "is strict, and its client has 1 finding.",
                        "bypass: The client went around the proxy",
                        "direct: 2 bytes",
                        "add tolerate = {\"bypass\"}."));
  }

  @Fixture
  static class NotStrict {
    @Test
    @WithSocksProxy
    void bypasses(ProxyServer proxy) throws IOException {
      goAround(proxy);
    }

    @Test
    @WithSocksProxy(tolerate = "bypass")
    void isMeantTo(ProxyServer proxy) throws IOException {
      goAround(proxy);
    }

    @Test
    @WithSocksProxy
    void needsNoProxy(ProxyServer proxy) {
      assertTrue(proxy.port() > 0);
    }
  }

  @Test
  void itIsOffUnlessTheParameterTurnsItOnForAll() {
    Run.of(NotStrict.class).passes(3);
    assertThat(Run.of(Map.of("sockpuppet.strict", "true"), NotStrict.class).message())
        .contains("NotStrict.bypasses is strict");
    assertThat(Run.of(Map.of("sockpuppet.strict", "yes"), NotStrict.class).failures())
        .hasSize(3)
        .allMatch(
            e -> e.getMessage().equals("sockpuppet.strict is true or false, but got \"yes\""));
  }

  @Fixture
  static class ByBuilder {
    @RegisterExtension
    static final ProxyExtension PROXY =
        ProxyExtension.of(ProxyServer.socks()).strict().tolerate("bypass").lifetime(Lifetime.CLASS);

    @Test
    void first(ProxyServer proxy) throws IOException {
      try (RawClient client = RawClient.to(proxy.address())) {
        client.send("05 00").readToEnd();
      }
    }

    @Test
    void second(ProxyServer proxy) throws IOException {
      goAround(proxy);
    }
  }

  @Test
  void aSharedProxyBlamesOnlyTheTestThatDidIt() {
    assertThat(Run.of(ByBuilder.class).message()).contains("protocol-violation: ", "no method");
  }

  @Fixture
  @WithSocksProxy(strict = true, faults = "refused")
  static class Closing {
    private static final List<RawClient> LEAKED = new CopyOnWriteArrayList<>();
    private RawClient own;

    private static RawClient refused(ProxyServer proxy) throws IOException {
      RawClient client = RawClient.to(proxy.address());
      client.send("05 01 00 05 01 00 03 06 'a.test' 00 50").readToEnd();
      return client;
    }

    @Test
    void atOnce(ProxyServer proxy) {
      assertFalse(Clients.echoes(proxy));
    }

    @Test
    void inTearDown(ProxyServer proxy) throws IOException {
      own = refused(proxy);
    }

    @Test
    void never(ProxyServer proxy) throws IOException {
      LEAKED.add(refused(proxy));
    }

    @AfterEach
    void close() throws IOException {
      if (own != null) {
        own.close();
      }
    }

    @AfterAll
    static void cleanUp() throws IOException {
      for (RawClient client : LEAKED) {
        client.close();
      }
    }
  }

  @Test
  void onlyASocketThatStaysOpenIsALeak() {
    assertThat(Run.of(Closing.class).message())
        .contains("socket-leak: The client left connection 1 open", "connection refused");
  }

  @Fixture
  @WithSocksProxy(strict = true)
  static class EndingOtherwise {
    @Test
    void fails(ProxyServer proxy) throws IOException {
      goAround(proxy);
      throw new IllegalStateException("its own");
    }

    @Test
    void isAborted(ProxyServer proxy) throws IOException {
      goAround(proxy);
      Assumptions.abort();
    }
  }

  @Test
  void aTestThatFailsAnywayKeepsItsFailureAndGetsTheFindings() {
    Throwable failure = Run.of(EndingOtherwise.class).failure();
    assertThat(failure).hasMessage("its own");
    assertThat(failure.getSuppressed()).anyMatch(e -> e.getMessage().contains("bypass: "));
  }

  @Fixture
  @WithSocksProxy(strict = true, lifetime = Lifetime.CLASS)
  static class InSetUp {
    @BeforeAll
    static void warmUp(ProxyServer proxy) throws IOException {
      goAround(proxy);
    }

    @Test
    void isFine(ProxyServer proxy) {
      assertTrue(proxy.port() > 0);
    }
  }

  @Test
  void theTrafficOfAClassesSetUpIsJudgedBeforeTheResetForgetsIt() {
    assertThat(Run.of(InSetUp.class).message()).contains("bypass: ");
  }

  @Fixture
  static class Misspelt {
    @Test
    @WithSocksProxy(strict = true, tolerate = "credentials-leak")
    void test(ProxyServer proxy) {
      assertTrue(proxy.port() > 0);
    }
  }

  @Test
  void aMisspeltKindIsRefused() {
    assertThat(Run.of(Misspelt.class).message())
        .contains("@WithSocksProxy on method Misspelt.test", "did you mean \"credential-leak\"?");
  }
}
