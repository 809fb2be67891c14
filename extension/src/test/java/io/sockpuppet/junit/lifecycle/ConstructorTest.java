package io.sockpuppet.junit.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.InjectProxy;
import io.sockpuppet.junit.Lifetime;
import io.sockpuppet.junit.WithHttpProxy;
import io.sockpuppet.junit.WithSocksProxy;
import java.util.List;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

/** The shapes in which a constructor receives a proxy. */
class ConstructorTest {
  @Test
  void aFinalFieldMayCarryItsParametersAnnotation() {
    Run.of(LikeKotlin.class, Named.class).passes(4);
  }

  /** What Kotlin makes of {@code class LikeKotlin(@InjectProxy("a") val one: ProxyServer)}. */
  @Fixture
  @WithSocksProxy(name = "a")
  @WithSocksProxy(name = "b")
  static class LikeKotlin {
    @InjectProxy("a")
    private final ProxyServer one;

    LikeKotlin(@InjectProxy("a") ProxyServer one) {
      this.one = one;
    }

    @RepeatedTest(2)
    void run(ProxyServer a) {
      assertThat((Object) one).isSameAs(a);
    }
  }

  @Fixture
  @WithSocksProxy(name = "a", lifetime = Lifetime.CLASS)
  record Named(@InjectProxy("a") ProxyServer one, @InjectProxy @WithHttpProxy ProxyServer web) {
    @RepeatedTest(2)
    void run() {
      assertThat(List.of(one.name(), web.name())).containsExactly("a", "web");
    }
  }

  @Test
  void aFinalFieldThatHoldsAnotherProxyIsRefused() {
    assertThat(Run.of(Mismatched.class).message())
        .contains("The field Mismatched.one cannot receive a proxy", "It holds another proxy");
  }

  @Fixture
  @WithSocksProxy(name = "a")
  @WithSocksProxy
  static class Mismatched {
    @InjectProxy("a")
    final ProxyServer one;

    Mismatched(ProxyServer one) {
      this.one = one;
    }

    @Test
    void run() {}
  }

  @Test
  void theOnlyDeclarationMayBeOnAnInstanceFieldIfTheParameterIsMarked() {
    Run.of(Marked.class).passes(1);
  }

  @Fixture
  static class Marked {
    @WithSocksProxy ProxyServer declared;
    private final ProxyServer received;

    Marked(@InjectProxy ProxyServer proxy) {
      received = proxy;
    }

    @Test
    void run() {
      assertThat((Object) received).isSameAs(declared);
    }
  }

  @Test
  void theMarkIsNeededOnlyOnJunit510() {
    Run run = Run.of(Unmarked.class);

    if (Test.class.getPackage().getImplementationVersion().startsWith("5.10.")) {
      assertThat(run.message()).contains("No ParameterResolver registered");
    } else {
      run.passes(1);
    }
  }

  static class Unmarked extends Marked {
    Unmarked(ProxyServer proxy) {
      super(proxy);
    }
  }
}
