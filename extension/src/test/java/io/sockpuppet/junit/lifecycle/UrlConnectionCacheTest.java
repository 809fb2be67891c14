package io.sockpuppet.junit.lifecycle;

import static io.sockpuppet.junit.ProxyAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.Lifetime;
import io.sockpuppet.junit.ProxyExtension;
import io.sockpuppet.junit.UseAsJvmProxy;
import io.sockpuppet.junit.WithHttpProxy;
import io.sockpuppet.junit.WithSocksProxy;
import io.sockpuppet.option.Hooks;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Event;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Authenticator;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.URI;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No test inherits what {@link HttpURLConnection} has cached in the one before. */
@Isolated
class UrlConnectionCacheTest {
  private static void fetch(ProxyServer proxy) throws IOException {
    proxy.route("weather.test", Origin.http(200, "sunny"));
    try (InputStream body = URI.create("http://weather.test/").toURL().openStream()) {
      assertThat(body).hasContent("sunny");
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {Basic.class, Digest.class, OwnAuthenticator.class, OnePort.class})
  void eachTestIsChallenged(Class<?> fixture) {
    Run.of(fixture).passes(3);
  }

  @Fixture
  @UseAsJvmProxy
  abstract static class Challenged {
    @RepeatedTest(3)
    void run(ProxyServer proxy) throws IOException {
      fetch(proxy);

      assertThat(proxy).hasHandshakeCount(2).handshake(0).hasNoCredentials();
    }
  }

  @WithHttpProxy(username = "alice", password = "secret", lifetime = Lifetime.CLASS)
  static class Basic extends Challenged {
    @AfterEach
    void forgetTheRecording(ProxyServer proxy) {
      proxy.reset();
    }
  }

  static class Digest extends Challenged {
    @RegisterExtension
    static final ProxyExtension PROXY =
        ProxyExtension.of(ProxyServer.builder("http://alice:secret@?http-auth=digest-sha-256"))
            .lifetime(Lifetime.CLASS);
  }

  @WithHttpProxy(username = "alice", password = "secret", lifetime = Lifetime.CLASS)
  static class OwnAuthenticator extends Challenged {
    private int asked;

    @BeforeEach
    void install() {
      Authenticator.setDefault(
          new Authenticator() {
            @Override
            protected PasswordAuthentication getPasswordAuthentication() {
              asked++;
              return new PasswordAuthentication("alice", "secret".toCharArray());
            }
          });
    }

    @AfterEach
    void wasAsked() {
      assertThat(asked).isEqualTo(1);
    }
  }

  @Test
  void listenersHearNothingOfTheClearing() {
    Run.of(Listening.class).passes(3);
  }

  @Fixture
  @UseAsJvmProxy
  static class Listening {
    static final BlockingQueue<Integer> CLIENT_PORTS = new LinkedBlockingQueue<>();

    @RegisterExtension
    static final ProxyExtension PROXY =
        ProxyExtension.of(ProxyServer.builder("http://a:secret@").with(Hooks.events(Listening::on)))
            .lifetime(Lifetime.CLASS);

    static void on(Event event) {
      if (event.kind() == Event.Kind.ACCEPTED) {
        CLIENT_PORTS.add(portOf(event.connection()));
      }
    }

    static int portOf(Connection connection) {
      return ((InetSocketAddress) connection.clientAddress()).getPort();
    }

    @RepeatedTest(3)
    void run(ProxyServer proxy) throws Exception {
      fetch(proxy);

      List<Integer> own = proxy.recording().connections().stream().map(Listening::portOf).toList();
      for (int i = 0; i < own.size(); i++) {
        assertThat(CLIENT_PORTS.poll(60, TimeUnit.SECONDS)).isIn(own);
      }
    }
  }

  /** Fresh proxies that happen to get the same port. */
  static class OnePort extends Challenged {
    static final ProxyServer.Builder BUILDER = ProxyServer.http().user("alice", "secret");

    @RegisterExtension static final ProxyExtension PROXY = ProxyExtension.of(BUILDER);

    @AfterEach
    void keepThePort(ProxyServer proxy) {
      BUILDER.port(proxy.port());
    }

    @AfterAll
    static void letThePortGo() {
      BUILDER.port(0);
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {UploadOverHttp.class, UploadOverSocks.class})
  void noTestIsHandedAConnectionThatTheResetHasCut(Class<?> fixture) {
    Run.of(fixture).passes(3);
  }

  @Fixture
  @UseAsJvmProxy
  abstract static class Upload {
    /** The JDK neither checks the connection before a streamed PUT nor repeats one. */
    @RepeatedTest(3)
    void run(ProxyServer proxy) throws IOException {
      proxy.route("weather.test", Origin.http(200, "stored"));
      HttpURLConnection put =
          (HttpURLConnection) URI.create("http://weather.test/").toURL().openConnection();
      put.setRequestMethod("PUT");
      put.setDoOutput(true);
      put.setFixedLengthStreamingMode(1);
      try (OutputStream body = put.getOutputStream()) {
        body.write(42);
      }
      try (InputStream body = put.getInputStream()) {
        assertThat(body).hasContent("stored");
      }

      assertThat(proxy).hasConnectionCount(1);
    }
  }

  @WithHttpProxy(lifetime = Lifetime.CLASS)
  static class UploadOverHttp extends Upload {}

  @WithSocksProxy(lifetime = Lifetime.CLASS)
  static class UploadOverSocks extends Upload {}
}
