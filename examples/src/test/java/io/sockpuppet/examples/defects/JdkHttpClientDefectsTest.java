package io.sockpuppet.examples.defects;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.UseAsJvmProxy;
import io.sockpuppet.junit.WithSocksProxy;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.ProxySelector;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The JVM is set to use SOCKS. See https://github.com/jhy/jsoup/issues/2468 for what it cost. */
@WithSocksProxy
@UseAsJvmProxy
class JdkHttpClientDefectsTest {
  private final Origin origin = Origin.http(200, "sunny");
  private URI url;

  @BeforeEach
  void route(ProxyServer proxy) {
    proxy.route("127.0.0.1", origin);
    url = URI.create("http://127.0.0.1:" + origin.address().getPort() + "/today");
  }

  @Test
  @WithSocksProxy(tolerate = "bypass")
  void httpClientGoesAroundASocksProxy(ProxyServer proxy) throws Exception {
    HttpClient client = HttpClient.newBuilder().proxy(ProxySelector.getDefault()).build();

    assertEquals(
        "sunny", client.send(HttpRequest.newBuilder(url).build(), BodyHandlers.ofString()).body());

    assertThatThrownBy(() -> assertThat(origin).wasReachedOnlyThrough(proxy))
        .hasMessageContaining("direct: GET /today");
  }

  @Test
  void httpUrlConnectionUsesIt(ProxyServer proxy) throws IOException {
    assertEquals(200, ((HttpURLConnection) url.toURL().openConnection()).getResponseCode());

    assertThat(origin).wasReachedOnlyThrough(proxy);
  }
}
