package io.sockpuppet.junit.lifecycle;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.FaultHandle;
import io.sockpuppet.Faults;
import io.sockpuppet.Origin;
import io.sockpuppet.Outcome;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.InjectProxy;
import io.sockpuppet.junit.Lifetime;
import io.sockpuppet.junit.WithSocksProxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.junit.jupiter.api.extension.ExtensionContext.Store.CloseableResource;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.extension.TestInstancePreConstructCallback;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A change to a shared proxy is kept for what it was made for, or refused. */
@Execution(ExecutionMode.SAME_THREAD) // Two runs of one fixture would share its static field.
class ChangeTest {
  private static final Map<String, String> SEQUENTIAL = Map.of();

  static Stream<Map<String, String>> modes() {
    return Stream.of(SEQUENTIAL, Run.PARALLEL);
  }

  @ParameterizedTest
  @MethodSource("modes")
  void anArgumentFactorySetsUpItsOwnTestAlone(Map<String, String> mode) {
    Run.of(mode, InFactory.class).passes(12);
  }

  @Fixture
  static class InFactory {
    @WithSocksProxy static ProxyServer proxy;

    static List<Integer> routing() {
      proxy.route("echo.test", Origin.echo());
      proxy.inject(Faults.refused().times(1));
      return List.of(1, 2, 3, 4);
    }

    static Stream<Integer> lazily(ProxyServer given) {
      return Stream.of(1, 2, 3, 4).peek(n -> given.route("echo.test", Origin.echo()));
    }

    @ParameterizedTest
    @MethodSource("routing")
    void eager(int unused) {
      assertThat(List.of(Clients.echoes(proxy), Clients.echoes(proxy)))
          .containsExactly(false, true);
    }

    @ParameterizedTest
    @MethodSource("lazily")
    void lazy(int unused) {
      assertThat(Clients.echoes(proxy)).isTrue();
      proxy.down();
    }

    @RepeatedTest(4)
    void unrouted() {
      assertThat(Clients.echoes(proxy)).isFalse();
      assertThat(proxy).hasOutcomes(Outcome.HOST_UNREACHABLE);
    }
  }

  @ParameterizedTest
  @MethodSource("modes")
  void aConstructorsChangesAreAddedToThoseOfAFactoryOrANestedClass(Map<String, String> mode) {
    Run.of(mode, InConstructor.class).passes(6);
  }

  @Fixture
  static class InConstructor {
    @WithSocksProxy static ProxyServer proxy;

    final FaultHandle once = proxy.inject(Faults.refused().times(1));

    static List<Integer> routing() {
      proxy.route("echo.test", Origin.echo());
      return List.of(1, 2, 3, 4);
    }

    @ParameterizedTest
    @MethodSource("routing")
    void hasBoth(int unused) {
      assertThat(List.of(Clients.echoes(proxy), Clients.echoes(proxy)))
          .containsExactly(false, true);
      assertThat(proxy).hasFaultHits(once, 1);
    }

    @Nested
    class Inner {
      @BeforeAll
      static void route() {
        routing();
      }

      @RepeatedTest(2)
      void hasBothToo() {
        hasBoth(0);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("modes")
  void otherExtensionsSetUpTheirClassOrTest(Map<String, String> mode) {
    Run.of(mode, InCallbacks.class).passes(4);
  }

  @Fixture
  @TestInstance(TestInstance.Lifecycle.PER_CLASS)
  static class InCallbacks {
    @RegisterExtension
    @Order(1)
    static final BeforeEachCallback BEFORE_OURS =
        context -> InCallbacks.proxy.inject(Faults.refused().times(1));

    @RegisterExtension
    @Order(2)
    static final AfterEachCallback AFTER_OURS = context -> InCallbacks.proxy.down();

    @WithSocksProxy
    @Order(3)
    static ProxyServer proxy;

    @RegisterExtension
    @Order(4)
    static final BeforeAllCallback ROUTING = context -> proxy.route("echo.test", Origin.echo());

    @RepeatedTest(4)
    void run() {
      assertThat(List.of(Clients.echoes(proxy), Clients.echoes(proxy)))
          .containsExactly(false, true);
    }
  }

  @Test
  void goingDownAndRemovingAFaultAreKeptToo() {
    Run.of(Subtracting.class).passes(4);
  }

  @Fixture
  static class Subtracting {
    @WithSocksProxy static ProxyServer proxy;
    static FaultHandle refused;

    @BeforeAll
    static void setUp() {
      refused = proxy.route("echo.test", Origin.echo()).inject(Faults.refused());
      proxy.down();
    }

    static List<Integer> mending() {
      refused.remove();
      proxy.up();
      return List.of(1, 2);
    }

    @ParameterizedTest
    @MethodSource("mending")
    void mended(int unused) {
      assertThat(Clients.echoes(proxy)).isTrue();
    }

    @RepeatedTest(2)
    void stillBroken() {
      assertThat(Clients.echoes(proxy)).isFalse();
      assertThat(proxy).hasNoConnections();
      CompletableFuture.runAsync(proxy::up).orTimeout(60, TimeUnit.SECONDS).join();
      assertThat(Clients.echoes(proxy)).isFalse();
      assertThat(proxy).hasFaultHits(refused, 1);
    }
  }

  @Test
  void aChangeFromAnotherThreadBetweenTestsIsRefused() {
    assertThat(Run.of(OnAnotherThread.class).message())
        .contains(
            "The shared proxy of @WithSocksProxy on field OnAnotherThread.proxy cannot be changed"
                + " here: no test is using it");
  }

  @Fixture
  static class OnAnotherThread {
    @WithSocksProxy static ProxyServer proxy;

    static List<Integer> routing() throws Exception {
      elsewhere(proxy::down);
      return List.of(1);
    }

    @ParameterizedTest
    @MethodSource("routing")
    void run(int unused) {}
  }

  @Test
  void cleaningUpAfterTheLastTestIsAllowed() {
    Run.of(CleansUp.class).passes(1);
  }

  @Fixture
  @WithSocksProxy(lifetime = Lifetime.CLASS)
  static class CleansUp {
    @InjectProxy static ProxyServer proxy;

    @RegisterExtension
    static final BeforeAllCallback STORE =
        context -> {
          FaultHandle refused = proxy.inject(Faults.refused());
          context.getStore(Namespace.GLOBAL).put("fault", (CloseableResource) refused::remove);
        };

    @RegisterExtension static final AfterAllCallback LATE = context -> elsewhere(proxy::reset);

    @Test
    void run() {
      assertThat(Clients.echoes(proxy)).isFalse();
    }
  }

  private static void elsewhere(Runnable change) throws Exception {
    CompletableFuture.runAsync(change, task -> new Thread(task).start()).get(60, TimeUnit.SECONDS);
  }

  @Test
  void aFaultThatIsRemovedBetweenTestsStaysRemoved() {
    Run.of(RemovedBetweenTests.class).passes(2);
  }

  @Fixture
  static class RemovedBetweenTests {
    @WithSocksProxy static ProxyServer proxy;
    static FaultHandle refused;

    @BeforeAll
    static void breakIt() {
      proxy.route("*", Origin.echo());
      refused = proxy.inject(Faults.refused());
    }

    static List<Integer> mending() throws Exception {
      elsewhere(refused::remove);
      return List.of(1, 2);
    }

    @ParameterizedTest
    @MethodSource("mending")
    void run(int unused) {
      assertThat(Clients.echoes(proxy)).isTrue();
    }
  }

  @Test
  void aChangeForATestThatIsNotYetKnownIsRefused() {
    assertThat(Run.of(TooEarly.class).message()).contains("not yet said which test");
  }

  @Fixture
  static class TooEarly {
    @RegisterExtension
    @Order(1)
    static final TestInstancePreConstructCallback FIRST =
        (factory, context) -> TooEarly.proxy.down();

    @WithSocksProxy static ProxyServer proxy;

    @Test
    void run() {}
  }
}
