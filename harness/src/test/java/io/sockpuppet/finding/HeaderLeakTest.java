package io.sockpuppet.finding;

import static io.sockpuppet.finding.Trial.connect;
import static io.sockpuppet.finding.Trial.kinds;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeaderLeakTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @ValueSource(strings = {"Authorization: Bearer hunter2", "cookie: id=hunter2"})
  void findsAnOriginsHeaderOnAConnectThatIsGrantedOrChallenged(String header) throws IOException {
    for (String uri : new String[] {"http://", "http://alice:secret@"}) {
      ProxyServer proxy = fixture.start(uri);
      try (RawClient client = fixture.client(proxy)) {
        client.sendText(connect("echo.test:7", header + "\r\n")).readHead();
      }
      kinds(proxy).containsExactly("origin-header-leak");
      assertThat(proxy.findings().get(0) + proxy.findings().get(0).transcript())
          .contains("the CONNECT request on connection 1 showed the proxy [")
          .doesNotContain("hunter2");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "X-Api-Key: k1, X-Api-Key: k1, 1",
    "X-Api-Key: k1, X-Api-Key: k2, 0",
    "User-Agent: client/1.2.3, User-Agent: client/1.2.3, 0"
  })
  void anotherSecretIsTheOriginsIfItGoesThereToo(String outside, String inside, int leaks)
      throws IOException {
    ProxyServer proxy = fixture.start("http://").route("a.test", Origin.http(204, "").withTls());
    RawClient tunnel = fixture.client(proxy);
    tunnel.sendText(connect("a.test:443", outside + "\r\n")).readHead();
    Trial.secure(fixture, tunnel, "a.test")
        .sendText("GET / HTTP/1.1\r\nHost: a.test\r\n" + inside + "\r\n\r\n")
        .readHead();

    kinds(proxy).hasSize(leaks).allMatch("origin-header-leak"::equals);
  }

  @Test
  void findsAClearRequestForAnHttpsUrl() throws IOException {
    ProxyServer proxy = fixture.start("http://");
    try (RawClient client = fixture.client(proxy)) {
      client.sendText("GET https://b.test/ HTTP/1.1\r\nHost: b.test\r\n\r\n").readHead();
    }
    kinds(proxy).containsExactly("origin-header-leak", "protocol-violation");
  }

  @Test
  void aClearRequestForAnHttpUrlMayShowAnything() throws IOException {
    ProxyServer proxy = fixture.start("http://").route("a.test", Origin.http(204, ""));
    fixture
        .client(proxy)
        .sendText("GET http://a.test/ HTTP/1.1\r\nHost: a.test\r\nAuthorization: Bearer x\r\n\r\n")
        .readHead();
    fixture.client(proxy).sendText(connect("a.test:443", "User-Agent: test\r\n")).readHead();
    kinds(proxy).isEmpty();
  }
}
