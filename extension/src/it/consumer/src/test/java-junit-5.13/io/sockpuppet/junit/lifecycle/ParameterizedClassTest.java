package io.sockpuppet.junit.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Faults;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.Lifetime;
import io.sockpuppet.junit.WithSocksProxy;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Parameterized classes, which JUnit has from 5.13 on. */
class ParameterizedClassTest {
  /** Fails unless the proxy has the route, and refuses exactly so many times first. */
  private static void assertRefuses(ProxyServer proxy, int times) {
    for (int i = 0; i < times; i++) {
      assertThat(Clients.echoes(proxy)).isFalse();
    }
    assertThat(Clients.echoes(proxy)).isTrue();
  }

  @Test
  void aFaultHoldsForItsInvocationAndAFactorysRouteForAll() {
    Run.of(ByParameter.class).passes(12);
    Run.of(Run.PARALLEL, ByParameter.class).passes(12);
  }

  @Fixture
  @ParameterizedClass
  @MethodSource("routing")
  static class ByParameter {
    @WithSocksProxy static ProxyServer proxy;
    @Parameter int refusals;

    static List<Integer> routing() {
      proxy.route("echo.test", Origin.echo());
      return List.of(2, 0, 1);
    }

    @BeforeParameterizedClassInvocation
    static void inject(int refusals) {
      if (refusals > 0) {
        proxy.inject(Faults.refused().times(refusals));
      }
    }

    @AfterParameterizedClassInvocation
    static void spoil() {
      proxy.inject(Faults.refused());
    }

    @RepeatedTest(2)
    void run() {
      assertRefuses(proxy, refusals);
    }

    @Nested
    class Inner {
      @RepeatedTest(2)
      void nested() {
        run();
      }
    }
  }

  @Test
  void aSetUpMethodNeedsNoParameterIfInvocationsRunOneByOne() {
    Run.of(WithoutParameter.class).passes(6);
  }

  @Test
  void concurrentInvocationsThatCannotBeToldApartAreRefused() {
    assertThat(Run.of(Run.PARALLEL, WithoutParameter.class).failures())
        .hasSize(3)
        .allSatisfy(failure -> assertThat(failure).hasMessageContaining("a ProxyServer parameter"));
  }

  @Fixture
  @ParameterizedClass
  @MethodSource("routing")
  static class WithoutParameter {
    @WithSocksProxy static ProxyServer proxy;
    @Parameter int unused;

    static List<Integer> routing() {
      proxy.route("echo.test", Origin.echo());
      return List.of(1, 2, 3);
    }

    @BeforeParameterizedClassInvocation
    static void inject() {
      proxy.inject(Faults.refused().times(1));
    }

    @RepeatedTest(2)
    void run() {
      assertRefuses(proxy, 1);
    }
  }

  @Test
  void aChangeThatMayBeForAnAbortedInvocationIsRefused() {
    assertThat(Run.of(Aborting.class).message()).contains("before invocation 2", "ran no test");
  }

  @Fixture
  @ParameterizedClass
  @ValueSource(booleans = {false, true})
  @TestInstance(TestInstance.Lifecycle.PER_CLASS)
  static class Aborting {
    @WithSocksProxy static ProxyServer proxy;
    @Parameter boolean supported;

    @BeforeParameterizedClassInvocation
    void inject() {
      proxy.inject(Faults.refused().times(1));
      Assumptions.assumeTrue(supported);
    }

    @Test
    void run() {}
  }

  @Test
  void aProxyMayBeAnArgumentOfTheClass() {
    Run.of(InConstructor.class, InField.class, AfterAnArgument.class).passes(3);
  }

  @Test
  void anyArgumentMayBeAProxyIfConstructorsAreGivenTheTestsContext() {
    String scope = "junit.jupiter.extensions.testinstantiation.extensioncontextscope.default";

    Run.of(Map.of(scope, "test_method"), Second.class).passes(2);
  }

  @Fixture
  @ParameterizedClass
  @MethodSource("arguments")
  @WithSocksProxy(name = "declared")
  record Second(String name, ProxyServer proxy) {
    static Stream<Arguments> arguments() {
      return Stream.of(
          Arguments.of("given", ArgumentTest.named("given")), Arguments.of("declared"));
    }

    @Test
    void run() {
      assertThat(proxy.name()).isEqualTo(name);
    }
  }

  static Stream<ProxyServer> proxies() {
    return Stream.of(ArgumentTest.named("given"));
  }

  @Fixture
  @ParameterizedClass
  @MethodSource("io.sockpuppet.junit.lifecycle.ParameterizedClassTest#proxies")
  @WithSocksProxy(name = "declared", lifetime = Lifetime.CLASS)
  record InConstructor(ProxyServer given) {
    @BeforeParameterizedClassInvocation
    static void setUp(ProxyServer first, ProxyServer second) {
      assertThat(List.of(first.name(), second.name())).containsExactly("given", "declared");
    }

    @Test
    void run(ProxyServer proxy) {
      setUp(given, proxy);
    }
  }

  @Fixture
  @ParameterizedClass
  @MethodSource("io.sockpuppet.junit.lifecycle.ParameterizedClassTest#proxies")
  @WithSocksProxy(name = "declared")
  static class InField {
    private final ProxyServer declared;
    @Parameter ProxyServer given;

    InField(ProxyServer proxy) {
      declared = proxy;
    }

    @Test
    void run() {
      InConstructor.setUp(given, declared);
    }
  }

  @Fixture
  @ParameterizedClass
  @ValueSource(strings = "declared")
  @WithSocksProxy(name = "declared")
  record AfterAnArgument(String name, ProxyServer proxy) {
    @Test
    void run() {
      assertThat(proxy.name()).isEqualTo(name);
    }
  }
}
