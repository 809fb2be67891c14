package io.sockpuppet.examples.defects;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.ProxyExtension;
import io.sockpuppet.junit.WithHttpProxy;
import io.sockpuppet.option.HttpOptions;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import okhttp3.Credentials;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import org.apache.hc.client5.http.classic.methods.HttpGet;
import org.apache.hc.client5.http.impl.auth.CredentialsProviderBuilder;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpResponse;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class OkHttpDefectsTest {
  private static final Client V3_0_1 = Releases.load(Get.class, "okhttp-3.0.1");
  private static final Client V5_5_1 = new Get();

  /** https://github.com/lysine-dev/okhttp/issues/2426 */
  @Nested
  class RetryingOnAConnectionThatA407Closed {
    @RegisterExtension
    final ProxyExtension closing =
        ProxyExtension.of(
                ProxyServer.http()
                    .user("alice", "secret")
                    .with(HttpOptions.closeOn407())
                    .route("weather.test", Origin.http(200, "sunny").withTls()))
            .tolerate("protocol-violation");

    @Test
    void isCaughtIn301(ProxyServer proxy) {
      assertThrows(IOException.class, () -> V3_0_1.fetch(proxy, "https://weather.test/"));

      assertThat(proxy).hasOnlyHandshakes(handshake -> handshake.hasNoCredentials().hasReply(407));
    }

    @Test
    void isGoneIn551(ProxyServer proxy) throws Exception {
      assertEquals("sunny", V5_5_1.fetch(proxy, "https://weather.test/"));

      assertThat(proxy).hasNoFindings().hasConnectionCount(2).lastHandshake().hasUsername("alice");
    }
  }

  /** https://github.com/lysine-dev/okhttp/issues/9477. Only the second fault ends the loop. */
  @Nested
  @WithHttpProxy(
      username = "alice",
      password = "secret",
      faults = {"auth-failure times=100", "not-allowed"})
  class SendingARejectedPasswordWithoutEnd {
    @Test
    void isCaughtIn551(ProxyServer proxy) {
      assertThrows(IOException.class, () -> V5_5_1.fetch(proxy, "https://weather.test/"));

      assertThat(proxy).hasFaultHits("auth-failure times=100", 100);
    }

    @Test
    void apacheHttpClientSendsItOnce(ProxyServer proxy) throws IOException {
      HttpHost via = new HttpHost("127.0.0.1", proxy.port());
      var login = CredentialsProviderBuilder.create().add(via, "alice", "secret".toCharArray());
      try (CloseableHttpClient client =
          HttpClients.custom().setProxy(via).setDefaultCredentialsProvider(login.build()).build()) {
        assertEquals(
            407, (int) client.execute(new HttpGet("https://weather.test/"), HttpResponse::getCode));
      }

      assertThat(proxy).hasHandshakeCount(2);
    }
  }

  /** One request, with an authenticator that answers every challenge. */
  public static final class Get implements Client {
    @Override
    @SuppressWarnings("deprecation")
    public String fetch(ProxyServer proxy, String url) throws IOException {
      OkHttpClient.Builder client =
          new OkHttpClient.Builder()
              .proxy(proxy.asJavaProxy())
              .proxyAuthenticator(
                  (route, challenge) ->
                      // Newer releases also ask before the first CONNECT, with a made-up challenge.
                      "OkHttp-Preemptive".equals(challenge.header("Proxy-Authenticate"))
                          ? null
                          : challenge
                              .request()
                              .newBuilder()
                              .header("Proxy-Authorization", Credentials.basic("alice", "secret"))
                              .build());
      try {
        client.sslSocketFactory(TestCa.sslContext().getSocketFactory(), TestCa.trustManager());
      } catch (NoSuchMethodError oldRelease) {
        client.sslSocketFactory(TestCa.sslContext().getSocketFactory());
      }
      return client
          .build()
          .newCall(new Request.Builder().url(url).build())
          .execute()
          .body()
          .string();
    }
  }
}
