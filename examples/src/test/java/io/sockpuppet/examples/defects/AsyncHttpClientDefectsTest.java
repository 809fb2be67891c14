package io.sockpuppet.examples.defects;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.netty.handler.ssl.SslContextBuilder;
import io.sockpuppet.Origin;
import io.sockpuppet.Protocol;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.WithHttpProxy;
import io.sockpuppet.junit.WithSocksProxy;
import io.sockpuppet.tls.TestCa;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.asynchttpclient.AsyncHttpClient;
import org.asynchttpclient.DefaultAsyncHttpClientConfig;
import org.asynchttpclient.Dsl;
import org.asynchttpclient.proxy.ProxyType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

class AsyncHttpClientDefectsTest {
  private static final Client V3_0_2 = Releases.load(Get.class, "async-http-client-3.0.2");
  private static final Client V3_0_6 = Releases.load(Get.class, "async-http-client-3.0.6");
  private static final Client V3_0_14 = new Get();

  /** https://github.com/AsyncHttpClient/async-http-client/issues/2139 */
  @Nested
  @WithSocksProxy
  class GoingAroundASocksProxy {
    private final Origin origin = Origin.http(200, "sunny");

    @Test
    @WithSocksProxy(tolerate = "bypass")
    void isCaughtIn306(ProxyServer proxy) throws Exception {
      proxy.route("127.0.0.1", origin);

      assertEquals("sunny", V3_0_6.fetch(proxy, "http://127.0.0.1:" + origin.address().getPort()));

      assertThatThrownBy(() -> assertThat(origin).wasReachedOnlyThrough(proxy))
          .hasMessageContaining("direct: GET /");
    }

    @Test
    void isGoneIn3014(ProxyServer proxy) throws Exception {
      proxy.route("127.0.0.1", origin);

      assertEquals("sunny", V3_0_14.fetch(proxy, "http://127.0.0.1:" + origin.address().getPort()));

      assertThat(origin).wasReachedOnlyThrough(proxy);
    }
  }

  /** https://github.com/AsyncHttpClient/async-http-client/issues/1913 */
  @Nested
  @WithSocksProxy
  class FailingHttpsOverSocks {
    private final Origin origin = Origin.http(200, "sunny").withTls();

    @Test
    @WithSocksProxy(tolerate = "bypass")
    void isCaughtIn302(ProxyServer proxy) {
      proxy.route("127.0.0.1", origin);

      assertThatThrownBy(
              () -> V3_0_2.fetch(proxy, "https://127.0.0.1:" + origin.address().getPort()))
          .hasRootCauseInstanceOf(java.util.NoSuchElementException.class)
          .hasRootCauseMessage("socks");

      assertThat(proxy).hasNoConnections();
    }

    @Test
    void isGoneIn3014(ProxyServer proxy) throws Exception {
      proxy.route("127.0.0.1", origin);

      assertEquals(
          "sunny", V3_0_14.fetch(proxy, "https://127.0.0.1:" + origin.address().getPort()));

      assertThat(origin).wasReachedOnlyThrough(proxy);
    }
  }

  /** https://github.com/AsyncHttpClient/async-http-client/pull/2234 */
  @Nested
  @WithHttpProxy
  class ShowingTheOriginsPasswordToTheProxy {
    @BeforeEach
    void route(ProxyServer proxy) {
      proxy.route("weather.test", Origin.http(200, "sunny").withTls());
    }

    @Test
    @WithHttpProxy(tolerate = "origin-header-leak")
    void isCaughtIn306(ProxyServer proxy) throws Exception {
      assertEquals("sunny", V3_0_6.fetch(proxy, "https://weather.test/today"));

      assertThatThrownBy(() -> assertThat(proxy).receivedNoOriginHeaders())
          .hasMessageContaining("Authorization");
    }

    @Test
    void isGoneIn3014(ProxyServer proxy) throws Exception {
      assertEquals("sunny", V3_0_14.fetch(proxy, "https://weather.test/today"));

      assertThat(proxy).receivedNoOriginHeaders();
    }
  }

  /** One request, with a password for the origin. */
  public static final class Get implements Client {
    @Override
    public String fetch(ProxyServer proxy, String url) throws Exception {
      ProxyType type =
          proxy.protocols().contains(Protocol.HTTP) ? ProxyType.HTTP : ProxyType.SOCKS_V5;
      DefaultAsyncHttpClientConfig.Builder config =
          Dsl.config()
              .setProxyServer(Dsl.proxyServer("127.0.0.1", proxy.port()).setProxyType(type))
              .setRealm(Dsl.basicAuthRealm("bob", "for-the-origin").setUsePreemptiveAuth(true))
              .setSslContext(
                  SslContextBuilder.forClient().trustManager(TestCa.certificate()).build())
              .setShutdownQuietPeriod(Duration.ZERO);
      try (AsyncHttpClient client = Dsl.asyncHttpClient(config)) {
        return client.prepareGet(url).execute().get(30, TimeUnit.SECONDS).getResponseBody();
      }
    }
  }
}
