package io.sockpuppet.junit.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.FaultHandle;
import io.sockpuppet.Faults;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.Lifetime;
import io.sockpuppet.junit.WithSocksProxy;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A timeout in a separate thread leaves that thread behind, and it may never end. */
@Execution(ExecutionMode.SAME_THREAD)
class AbandonedThreadTest {
  private static final Map<String, String> IN_NAME_ORDER =
      Map.of(
          "junit.jupiter.testclass.order.default", "org.junit.jupiter.api.ClassOrderer$ClassName");

  private static volatile Hang hang = new Hang();

  /** Like a socket read, it ignores interrupts. Once woken, it tries to spoil the proxy. */
  private static final class Hang {
    final CompletableFuture<Void> begun = new CompletableFuture<>();
    final CompletableFuture<Void> woken = new CompletableFuture<>();
    final CompletableFuture<FaultHandle> lateChange = new CompletableFuture<>();

    void in(ProxyServer proxy) {
      begun.complete(null);
      woken.orTimeout(120, TimeUnit.SECONDS).join();
      try {
        lateChange.complete(proxy.inject(Faults.refused()));
      } catch (IllegalStateException refused) {
        lateChange.completeExceptionally(refused);
      }
    }
  }

  @AfterEach
  void letTheThreadGo() {
    hang.woken.complete(null);
    hang = new Hang();
  }

  @Test
  void aSetUpThatTimesOutFailsOnlyItsOwnClass() {
    assertThat(Run.of(IN_NAME_ORDER, InTimedSetUp.class, Later.class).failure())
        .isInstanceOf(TimeoutException.class);
  }

  @ParameterizedTest
  @ValueSource(
      classes = {
        InBeforeAll.class,
        InAfterAll.class,
        InBeforeEach.class,
        InTest.class,
        InFactory.class
      })
  void anAbandonedMethodFailsWithATranscriptAndCanChangeNothing(Class<?> hanging) {
    Throwable failure = Run.of(IN_NAME_ORDER, hanging, Later.class).failure();

    assertThat(failure).isInstanceOf(TimeoutException.class);
    assertThat(failure.getSuppressed())
        .singleElement()
        .asString()
        .contains("Proxy of @WithSocksProxy");
    assertThat(hang.lateChange)
        .failsWithin(60, TimeUnit.SECONDS)
        .withThrowableThat()
        .withMessageContaining("this thread's method has timed out");
  }

  /** Does what JUnit's timeout does, as soon as the method hangs. */
  static final class Impatient implements InvocationInterceptor {
    @Override
    public void interceptBeforeAllMethod(
        Invocation<Void> invocation, ReflectiveInvocationContext<Method> m, ExtensionContext c)
        throws TimeoutException {
      abandon(invocation);
    }

    @Override
    public void interceptAfterAllMethod(
        Invocation<Void> invocation, ReflectiveInvocationContext<Method> m, ExtensionContext c)
        throws TimeoutException {
      abandon(invocation);
    }

    @Override
    public void interceptBeforeEachMethod(
        Invocation<Void> invocation, ReflectiveInvocationContext<Method> m, ExtensionContext c)
        throws TimeoutException {
      abandon(invocation);
    }

    @Override
    public void interceptTestTemplateMethod(
        Invocation<Void> invocation, ReflectiveInvocationContext<Method> m, ExtensionContext c)
        throws TimeoutException {
      abandon(invocation);
    }

    @Override
    public <T> T interceptTestFactoryMethod(
        Invocation<T> invocation, ReflectiveInvocationContext<Method> m, ExtensionContext c)
        throws TimeoutException {
      return abandon(invocation);
    }

    private static <T> T abandon(Invocation<T> invocation) throws TimeoutException {
      Hang present = hang;
      new Thread(
              () -> {
                try {
                  invocation.proceed();
                } catch (Throwable thrown) {
                  present.begun.completeExceptionally(thrown);
                }
              })
          .start();
      present.begun.orTimeout(60, TimeUnit.SECONDS).join();
      throw new TimeoutException();
    }
  }

  @Fixture
  abstract static class Sharing {
    @WithSocksProxy(name = "abandoned", lifetime = Lifetime.RUN)
    static ProxyServer proxy;

    @Test
    void run() {}
  }

  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  static class InTimedSetUp extends Sharing {
    @BeforeAll
    @Timeout(value = 200, unit = TimeUnit.MILLISECONDS)
    static void setUp() {
      hang.in(proxy);
    }

    @AfterAll
    static void tearDown() {
      proxy.reset();
    }
  }

  @ExtendWith(Impatient.class)
  static class InBeforeAll extends Sharing {
    @BeforeAll
    static void setUp() {
      hang.in(proxy);
    }
  }

  @ExtendWith(Impatient.class)
  static class InAfterAll extends Sharing {
    @AfterAll
    static void tearDown() {
      hang.in(proxy);
    }
  }

  @ExtendWith(Impatient.class)
  static class InBeforeEach extends Sharing {
    @BeforeEach
    void setUp() {
      hang.in(proxy);
    }
  }

  @ExtendWith(Impatient.class)
  static class InTest extends Sharing {
    @RepeatedTest(1)
    void hangs() {
      hang.in(proxy);
    }
  }

  @ExtendWith(Impatient.class)
  static class InFactory extends Sharing {
    @TestFactory
    List<DynamicTest> hangs() {
      hang.in(proxy);
      return List.of();
    }
  }

  static class Later extends Sharing {
    @BeforeAll
    static void setUp() {
      proxy.route("echo.test", Origin.echo());
    }

    @Test
    void isUndisturbed() {
      if (hang.begun.isDone()) {
        hang.woken.complete(null);
        assertThat(hang.lateChange.exceptionally(refused -> null))
            .succeedsWithin(60, TimeUnit.SECONDS);
      }

      assertThat(Clients.echoes(proxy)).isTrue();
    }
  }

  @Test
  void aSetUpMethodThatAnotherExtensionSkipsHoldsNothingUp() {
    Run.of(Skipped.class).passes(2);
  }

  @Fixture
  @TestInstance(TestInstance.Lifecycle.PER_CLASS)
  static class Skipped {
    @RegisterExtension
    @Order(1)
    static final InvocationInterceptor SKIPPER =
        new InvocationInterceptor() {
          @Override
          public void interceptBeforeAllMethod(
              Invocation<Void> invocation,
              ReflectiveInvocationContext<Method> method,
              ExtensionContext context) {
            invocation.skip();
          }
        };

    @WithSocksProxy static ProxyServer proxy;

    @BeforeAll
    void setUp() {
      proxy.route("echo.test", Origin.echo());
    }

    @RepeatedTest(2)
    void run() {
      assertThat(Clients.echoes(proxy)).isFalse();
    }
  }
}
