package io.sockpuppet.examples;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.sockpuppet.AddressType;
import io.sockpuppet.Command;
import io.sockpuppet.Faults;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.WithSocksProxy;
import io.sockpuppet.testing.Program;
import io.sockpuppet.testing.Programs;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

@WithSocksProxy(username = "alice", password = "secret")
class WeatherClientTest {

  @Test
  void letsTheProxyResolveNames(ProxyServer proxy) {
    proxy.route("weather.test", Origin.http(200, "sunny"));

    assertEquals("sunny", new WeatherClient(proxy.uri()).fetch("http://weather.test/today"));

    assertThat(proxy)
        .singleHandshake()
        .hasUsername("alice")
        .hasTarget("weather.test", 80)
        .hasAddressType(AddressType.DOMAIN);
  }

  @Test
  @WithSocksProxy(username = "alice", password = "secret", strict = true)
  void usesTheProxyCorrectly(ProxyServer proxy) {
    proxy.route("weather.test", Origin.http(200, "sunny"));

    assertEquals("sunny", new WeatherClient(proxy.uri()).fetch("http://weather.test/today"));
  }

  @Test
  void givesUpForGoodAfterThreeAttempts(ProxyServer proxy) {
    proxy.inject(Faults.notAllowed());

    assertThrows(
        RuntimeException.class,
        () -> new WeatherClient(proxy.uri()).fetch("http://weather.test/today"));

    assertThat(proxy).during(Duration.ofMillis(300)).hasHandshakeCount(3);
  }

  @Test
  void retriesWhenTheRouteFlaps(ProxyServer proxy) {
    proxy.route("weather.test", Origin.http(200, "sunny"));
    proxy.inject(Faults.ttlExpired().times(2));

    assertEquals("sunny", new WeatherClient(proxy.uri()).fetch("http://weather.test/today"));

    assertThat(proxy).hasHandshakeCount(3);
  }

  @Test
  @WithSocksProxy(faults = "udp-loss rate=0.3 seed=7")
  void survivesPacketLoss(ProxyServer proxy) {
    proxy.route("station.test", Origin.echo());

    // The station's uplink is a Python program, on PySocks, that repeats a reading until it is
    // echoed.
    Program.Result uplink =
        Program.run(
            Programs.python("socks", "python3-socks"),
            "src/test/python/uplink.py",
            proxy.uri().toString(),
            "station.test",
            "11C",
            "12C",
            "13C",
            "14C",
            "15C");

    assertEquals(
        List.of("11C", "12C", "13C", "14C", "15C"), uplink.out().lines().toList(), uplink.err());
    assertThat(proxy).singleHandshake().hasCommand(Command.UDP_ASSOCIATE);
  }
}
