package io.sockpuppet.junit.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.InjectProxy;
import io.sockpuppet.junit.WithSocksProxy;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.aggregator.AggregateWith;
import org.junit.jupiter.params.aggregator.ArgumentsAccessor;
import org.junit.jupiter.params.aggregator.ArgumentsAggregator;
import org.junit.jupiter.params.converter.ArgumentConverter;
import org.junit.jupiter.params.converter.ConvertWith;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A parameterized test's arguments are used, and the declared proxy fills what they leave. */
class ArgumentTest {
  @Test
  void argumentsAndDeclaredProxiesStandSideBySide() {
    Run.of(Arguing.class).passes(8);
  }

  static ProxyServer named(String name) {
    return ProxyServer.socks().name(name).start();
  }

  @Fixture
  @WithSocksProxy(name = "other")
  @WithSocksProxy
  static class Arguing {
    @InjectProxy ProxyServer declared;

    static Stream<ProxyServer> proxies() {
      return Stream.of(named("given"));
    }

    static Stream<Arguments> withAndWithout() {
      return Stream.of(Arguments.of(true, named("given")), Arguments.of(false));
    }

    @BeforeEach
    void getsTheDeclaredOne(ProxyServer proxy) {
      assertThat(proxy).isSameAs(declared);
    }

    @ParameterizedTest
    @MethodSource("proxies")
    void alone(ProxyServer given) {
      assertThat(given.name()).isEqualTo("given");
    }

    @ParameterizedTest
    @MethodSource("proxies")
    void beforeTheDeclaredOne(ProxyServer given, ProxyServer proxy) {
      alone(given);
      getsTheDeclaredOne(proxy);
    }

    @ParameterizedTest
    @MethodSource("withAndWithout")
    void asFarAsTheArgumentsGo(boolean isGiven, ProxyServer proxy) {
      assertThat(proxy.equals(declared)).isEqualTo(!isGiven);
    }

    @ParameterizedTest
    @NullSource
    void evenNull(ProxyServer given) {
      assertThat((Object) given).isNull();
    }

    @ParameterizedTest
    @ValueSource(strings = "given")
    void converted(@ConvertWith(Starter.class) ProxyServer given, ProxyServer proxy) {
      try (given) {
        beforeTheDeclaredOne(given, proxy);
      }
    }

    @ParameterizedTest
    @ValueSource(strings = "given")
    void aggregated(@AggregateWith(Starter.class) ProxyServer given, ProxyServer proxy) {
      converted(given, proxy);
    }

    @ParameterizedTest
    @MethodSource("proxies")
    void afterAnAccessor(ArgumentsAccessor arguments, ProxyServer proxy) {
      beforeTheDeclaredOne(arguments.get(0, ProxyServer.class), proxy);
    }
  }

  static class Starter implements ArgumentConverter, ArgumentsAggregator {
    @Override
    public Object convert(Object name, ParameterContext context) {
      return named((String) name);
    }

    @Override
    public Object aggregateArguments(ArgumentsAccessor arguments, ParameterContext context) {
      return named(arguments.getString(0));
    }
  }
}
