package io.sockpuppet.finding;

import static io.sockpuppet.finding.Trial.get;
import static io.sockpuppet.finding.Trial.kinds;
import static io.sockpuppet.finding.Trial.tunnel;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WrongTunnelTest {
  private static final String WRONG = "wrong-tunnel";

  @RegisterExtension final Fixture fixture = new Fixture();

  private ProxyServer proxy(String uri, Origin origin, String... faults) {
    return fixture.start(uri, faults).route("*", origin);
  }

  @Test
  void findsAnotherHostInALaterRequest() throws IOException {
    ProxyServer proxy = proxy("socks5://", Origin.http(204, ""));
    RawClient client = tunnel(fixture, proxy, "a.test", 80);
    client.sendText(get("a.test")).readHead();
    kinds(proxy).isEmpty();

    client.sendText(get("b.test")).readHead();
    assertThat(proxy.findings())
        .singleElement()
        .hasToString(
            "wrong-tunnel: A request took the wrong tunnel: the client sent the Host b.test down connection 1, a tunnel to a.test:80.");
  }

  @ParameterizedTest
  @CsvSource({"b.test, b.test, SNI b.test|Host b.test", "a.test, b.test:443, Host b.test:443"})
  void findsItInTheServerNameOrInsideTls(String sni, String host, String said) throws IOException {
    ProxyServer proxy = proxy("socks5://", Origin.http(204, "").withTls());
    Trial.secure(fixture, tunnel(fixture, proxy, "a.test", 443), sni)
        .sendText(get(host))
        .readHead();

    assertThat(proxy.findings()).singleElement().asString().containsPattern(said);
  }

  @Test
  void findsItOnTheWayToAServerThatIsNoOrigin() throws IOException {
    ProxyServer proxy = fixture.start("socks5://");
    proxy.route("a.test", (InetSocketAddress) fixture.server().getLocalSocketAddress());
    String body = get("c.test");
    RawClient client = tunnel(fixture, proxy, "a.test", 80);
    client.sendText(
        "POST / HTTP/1.1\r\nHost: a.test\r\nContent-Length: " + body.length() + "\r\n\r\n" + body);
    kinds(proxy).isEmpty();

    client.sendText(get("b.test"));
    kinds(proxy).containsExactly(WRONG);
  }

  @ParameterizedTest
  @CsvSource({
    "a.test, A.TEST",
    "a.test., a.test",
    "a.test, a.test.:80",
    "a.test, a.test:8080",
    "a.test, 127.0.0.1",
    "127.0.0.1, a.test",
    "::1, [::1]:80"
  })
  void takesTheSameNameAndAnyAddressAsRight(String opened, String host) throws IOException {
    ProxyServer proxy = proxy("socks5://", Origin.http(204, ""));
    tunnel(fixture, proxy, opened, 80).sendText(get(host)).readHead();
    kinds(proxy).isEmpty();
  }

  @Test
  void anInternationalNameMatchesItsEncoding() throws IOException {
    ProxyServer proxy = proxy("socks5://", Origin.http(204, ""));
    Fixture.granted(fixture.greeted(proxy).send("05 01 00 03 0c 'b' c3 bc 'cher.test' 00 50"))
        .sendText(get("xn--bcher-kva.test"))
        .readHead();
    kinds(proxy).isEmpty();
  }

  @Test
  void aRequestToTheNextProxyOfAChainIsRight() throws IOException {
    ProxyServer next = proxy("http://", Origin.http(204, ""));
    ProxyServer proxy = fixture.start("socks5://").route("next.test", next.address());
    RawClient client = tunnel(fixture, proxy, "next.test", 3128);
    client.sendText(Trial.connect("b.test:80", "")).readHead();
    client.sendText(get("b.test")).readHead();

    kinds(proxy).isEmpty();
    kinds(next).isEmpty();
  }

  @Test
  void aForwardedRequestMayComeBeforeATunnelButNotInIt() throws IOException {
    ProxyServer proxy = proxy("http://", Origin.http(204, ""));
    RawClient client = fixture.client(proxy);
    client.sendText("GET http://a.test/ HTTP/1.1\r\nHost: a.test\r\n\r\n").readHead();
    client.sendText(Trial.connect("b.test:80", "")).readHead();
    client.sendText(get("b.test")).readHead();
    kinds(proxy).isEmpty();

    client.sendText(get("a.test")).readHead();
    kinds(proxy).containsExactly(WRONG);
  }

  @Test
  void anAbsoluteUrlDoesNotMakeAnOriginAProxy() throws IOException {
    ProxyServer proxy = proxy("socks5://", Origin.http(204, ""));
    tunnel(fixture, proxy, "a.test", 80)
        .sendText("GET http://b.test/ HTTP/1.1\r\nHost: b.test\r\n\r\n")
        .readHead();
    kinds(proxy).containsExactly(WRONG);
  }

  @Test
  void aHostThatAFaultHasCorruptedIsNotTheClients() throws IOException {
    Origin origin = Origin.echo();
    ProxyServer proxy = proxy("socks5://", origin, "corrupt after=23 direction=up");
    String request = get("aaaa.test");
    tunnel(fixture, proxy, "aaaa.test", 80).sendText(request).read(request.length());

    assertThat(origin.visits().get(0).received().kept().utf8()).doesNotContain("aaaa.test");
    kinds(proxy).isEmpty();
  }
}
