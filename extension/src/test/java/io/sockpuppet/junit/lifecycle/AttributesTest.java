package io.sockpuppet.junit.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Faults;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.InjectProxy;
import io.sockpuppet.junit.Lifetime;
import io.sockpuppet.junit.WithHttpProxy;
import io.sockpuppet.junit.WithScenario;
import io.sockpuppet.junit.WithShadowsocksProxy;
import io.sockpuppet.recording.FaultCount;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

/** Each annotation passes on its own attributes. The other tests mostly use the one for SOCKS. */
class AttributesTest {
  @Test
  void onlyALenientProxyExcusesAFaultThatNeverHit() {
    Run.of(Lenient.class).passes(3);
    assertThat(Run.of(NotLenient.class).failures())
        .hasSize(3)
        .allSatisfy(failure -> assertThat(failure).hasMessageContaining("never matched"));
  }

  @Fixture
  static class Lenient {
    @Test
    @WithHttpProxy(faults = "refused", lenient = true)
    void http() {}

    @Test
    @WithShadowsocksProxy(faults = "ss-bad-tag", lenient = true)
    void shadowsocks(ProxyServer proxy) {
      assertThat(proxy.recording().faults())
          .extracting(FaultCount::fault)
          .containsExactly("ss-bad-tag");
    }

    @Test
    @WithScenario(value = "two-proxies.yaml", lenient = true)
    void scenario(@InjectProxy("backup") ProxyServer backup) {
      backup.inject(Faults.refused());
    }
  }

  @Fixture
  static class NotLenient {
    @Test
    @WithHttpProxy(faults = "refused")
    void http() {}

    @Test
    @WithShadowsocksProxy(faults = "ss-bad-tag")
    void shadowsocks() {}

    @Test
    @WithScenario("two-proxies.yaml")
    void scenario(@InjectProxy("backup") ProxyServer backup) {
      backup.inject(Faults.refused());
    }
  }

  @Test
  void aStrictScenarioFailsOnAFindingThatItDoesNotTolerate() {
    assertThat(Run.of(Strict.class).message()).contains("Strict.intolerant", "bypass: ");
  }

  @Fixture
  static class Strict {
    @Test
    @WithScenario(value = "two-proxies.yaml", lenient = true, strict = true)
    void intolerant(@InjectProxy("backup") ProxyServer backup) throws IOException {
      Origin origin = Origin.echo();
      backup.route("direct.test", origin);
      try (RawClient direct = RawClient.to(origin.address())) {
        direct.sendText("around").expectText("around");
      }
    }

    @Test
    @WithScenario(value = "two-proxies.yaml", lenient = true, strict = true, tolerate = "bypass")
    void tolerant(@InjectProxy("backup") ProxyServer backup) throws IOException {
      intolerant(backup);
    }
  }

  @Test
  void namedProxiesOfEachAnnotationLiveAsLongAsTheyAreTold() {
    Run.of(Lifetimes.class).passes(2);
  }

  @Fixture
  @WithScenario(value = "two-proxies.yaml", lifetime = Lifetime.CLASS, lenient = true)
  @WithShadowsocksProxy(name = "kept", lifetime = Lifetime.CLASS, lenient = true)
  @WithShadowsocksProxy(name = "fresh")
  static class Lifetimes {
    private static final List<ProxyServer> EARLIER = new CopyOnWriteArrayList<>();

    @RepeatedTest(2)
    void run(
        @InjectProxy("backup") ProxyServer backup,
        @InjectProxy("kept") ProxyServer kept,
        @InjectProxy("fresh") ProxyServer fresh) {
      if (EARLIER.isEmpty()) {
        EARLIER.addAll(List.of(backup, kept, fresh));
      } else {
        // The probe injects a fault that never hits, which is why they are lenient.
        assertThat(EARLIER).extracting(Clients::isStopped).containsExactly(false, false, true);
        assertThat(backup.port()).isEqualTo(EARLIER.get(0).port());
        assertThat(kept.port()).isEqualTo(EARLIER.get(1).port());
      }
    }

    @AfterAll
    static void forget() {
      EARLIER.clear();
    }
  }
}
