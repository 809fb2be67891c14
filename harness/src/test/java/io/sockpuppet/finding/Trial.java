package io.sockpuppet.finding;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fixture;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.internal.finding.Judge;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import org.assertj.core.api.ListAssert;

/** What the tests of findings share: raw tunnels, and a look at the kinds that were found. */
final class Trial {
  private Trial() {}

  /** The kinds found so far. The clients here close before it is asked, or never. */
  static ListAssert<String> kinds(ProxyServer proxy) {
    List<String> kinds =
        Judge.findings(proxy, Duration.ZERO).stream().map(f -> f.kind().toString()).toList();
    return assertThat(kinds).as(() -> proxy.recording().transcript());
  }

  static String request(String name, int port) {
    return "05 01 00 03 %02x '%s' %02x %02x".formatted(name.length(), name, port >> 8, port & 0xff);
  }

  /** A SOCKS5 tunnel, without a login. */
  static RawClient tunnel(Fixture fixture, ProxyServer proxy, String name, int port)
      throws IOException {
    return Fixture.granted(fixture.greeted(proxy).send(request(name, port)));
  }

  static RawClient secure(Fixture fixture, RawClient tunnel, String name) throws IOException {
    Socket tls =
        TestCa.sslContext().getSocketFactory().createSocket(tunnel.socket(), name, 443, true);
    return fixture.keep(new RawClient(tls));
  }

  static String get(String host) {
    return "GET / HTTP/1.1\r\nHost: " + host + "\r\n\r\n";
  }

  static String connect(String target, String headers) {
    return "CONNECT " + target + " HTTP/1.1\r\nHost: " + target + "\r\n" + headers + "\r\n";
  }
}
