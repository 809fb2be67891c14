package io.sockpuppet.examples.defects;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectMethod;

import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.InjectProxy;
import io.sockpuppet.junit.ProxyExtension;
import io.sockpuppet.junit.WithHttpProxy;
import io.sockpuppet.junit.WithSocksProxy;
import io.sockpuppet.option.HttpOptions;
import java.io.IOException;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.SocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.testkit.engine.EngineTestKit;

/** Each defect that a kind of finding covers fails a strict test that has no assertion at all. */
class StrictAloneTest {
  @ParameterizedTest
  @CsvSource({
    "jdkHttpClient, bypass: , direct: GET /",
    "asyncHttpClient306OverSocks, bypass: , direct: GET /",
    "asyncHttpClient302OverSocks, bypass: , direct: 0 bytes",
    "asyncHttpClient306OverHttp, origin-header-leak: , [Authorization]",
    "netty4190, protocol-violation: , 'the version is 1, but must be 5'",
    "okHttp301, protocol-violation: , went on after the proxy had refused it",
    "okHttp551, credential-leak: , a Proxy-Authorization header"
  })
  void strictFindsTheDefect(String test, String kind, String evidence) {
    TestExecutionResult result =
        EngineTestKit.engine("junit-jupiter")
            .configurationParameter("sockpuppet.strict", "true")
            .configurationParameter("sockpuppet.transcripts.dir", "target/expected-failures")
            .configurationParameter("meant-to-fail", "true")
            .selectors(selectMethod(NoAssertions.class, test, ProxyServer.class))
            .execute()
            .testEvents()
            .finished()
            .list()
            .get(0)
            .getRequiredPayload(TestExecutionResult.class);

    assertThat(result.getThrowable().orElse(null))
        .hasMessageContainingAll("is strict", kind, evidence);
  }

  /** These are meant to fail, so only the test above runs them. */
  @EnabledIf("isAskedFor")
  static class NoAssertions {
    @RegisterExtension
    static final ProxyExtension CLOSING =
        ProxyExtension.of(
            ProxyServer.http().user("alice", "secret").with(HttpOptions.closeOn407()));

    static boolean isAskedFor(ExtensionContext context) {
      return context.getConfigurationParameter("meant-to-fail").isPresent();
    }

    @Test
    @WithSocksProxy(name = "own")
    void jdkHttpClient(@InjectProxy("own") ProxyServer proxy) throws Exception {
      ProxySelector socks =
          new ProxySelector() {
            @Override
            public List<Proxy> select(URI uri) {
              return List.of(proxy.asJavaProxy());
            }

            @Override
            public void connectFailed(URI uri, SocketAddress address, IOException failure) {}
          };
      HttpClient.newBuilder()
          .proxy(socks)
          .build()
          .send(
              HttpRequest.newBuilder(URI.create(realUrl(proxy))).build(),
              BodyHandlers.discarding());
    }

    @Test
    @WithSocksProxy(name = "own")
    void asyncHttpClient306OverSocks(@InjectProxy("own") ProxyServer proxy) throws Exception {
      Releases.load(AsyncHttpClientDefectsTest.Get.class, "async-http-client-3.0.6")
          .fetch(proxy, realUrl(proxy));
    }

    @Test
    @WithSocksProxy(name = "own")
    void asyncHttpClient302OverSocks(@InjectProxy("own") ProxyServer proxy) {
      Client client =
          Releases.load(AsyncHttpClientDefectsTest.Get.class, "async-http-client-3.0.2");
      Assertions.catchThrowable(
          () -> client.fetch(proxy, realUrl(proxy).replace("http:", "https:")));
    }

    @Test
    @WithHttpProxy(name = "own")
    void asyncHttpClient306OverHttp(@InjectProxy("own") ProxyServer proxy) throws Exception {
      proxy.route("weather.test", Origin.http(200, "sunny").withTls());
      Releases.load(AsyncHttpClientDefectsTest.Get.class, "async-http-client-3.0.6")
          .fetch(proxy, "https://weather.test/");
    }

    @Test
    @WithSocksProxy(name = "own")
    void netty4190(@InjectProxy("own") ProxyServer proxy) {
      whateverComes(
          Releases.load(NettyDefectsTest.Connect.class, "netty-handler-proxy-4.1.90"), proxy);
    }

    @Test
    void okHttp301(@InjectProxy("CLOSING") ProxyServer closing) {
      whateverComes(Releases.load(OkHttpDefectsTest.Get.class, "okhttp-3.0.1"), closing);
    }

    @Test
    @WithHttpProxy(name = "own", username = "alice", password = "secret")
    void okHttp551(@InjectProxy("own") ProxyServer proxy) {
      proxy.route(
          "weather.test",
          Origin.parse("http status=407 header=\"Proxy-Authenticate: Basic realm=x\" tls=true"));
      whateverComes(new OkHttpDefectsTest.Get(), proxy);
    }

    private static String realUrl(ProxyServer proxy) {
      Origin origin = Origin.http(200, "sunny");
      proxy.route("127.0.0.1", origin);
      return "http://127.0.0.1:" + origin.address().getPort() + "/";
    }

    /** The client's own error would fail the test too, and is not what is to be shown here. */
    private static void whateverComes(Client client, ProxyServer proxy) {
      Assertions.catchThrowable(() -> client.fetch(proxy, "https://weather.test:443/"));
    }
  }
}
