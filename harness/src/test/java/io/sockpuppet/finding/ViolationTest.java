package io.sockpuppet.finding;

import static io.sockpuppet.finding.Trial.connect;
import static io.sockpuppet.finding.Trial.kinds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.RawClient;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ViolationTest {
  private static final String VIOLATION = "protocol-violation";
  private static final String REFUSED = "05 05 00 01 00 00 00 00 00 00";

  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          socks5://a:b@ | 05 01 00 | 05 01 00 03 09 'echo.test' 00 07
          socks4://a@   | 04 01 00 07 7f 00 00 01 'b' 00 | 'GET / HTTP/1.1'
          http://       | 'CONNECT none.test:443 HTTP/1.0' 0d 0a 0d 0a | 16 03 01 00 00
          http://a:b@?http-close-on-407=true | 'CONNECT a.test:443 HTTP/1.0' 0d 0a 0d 0a | 'CONNECT '
          """)
  void goingOnAfterARefusalIsOne(String uri, String request, String more) throws IOException {
    ProxyServer proxy = fixture.start(uri);
    try (RawClient client = fixture.client(proxy)) {
      client.send(request).readToEnd();
    }
    kinds(proxy).isEmpty();

    try (RawClient client = fixture.client(proxy)) {
      client.send(request).readToEnd();
      client.send(more);
    }
    assertThat(proxy.findings()).singleElement().asString().contains(VIOLATION, "went on after");
  }

  @Test
  void soIsARequestAfterARejectedPassword() throws IOException {
    ProxyServer proxy = fixture.start("socks5://a:b@");
    try (RawClient client = fixture.client(proxy)) {
      client.send("05 01 02").expect("05 02").send("01 01 'a' 01 'x'").expect("01 01");
      client.send(Fixture.CONNECT_ECHO);
    }
    kinds(proxy).containsExactly(VIOLATION);
  }

  @Test
  void aClientThatSendsAheadMayNotHaveSeenTheRefusal() throws IOException {
    ProxyServer proxy = fixture.start("socks5://", "refused");
    try (RawClient client = fixture.greeted(proxy)) {
      client.send(Fixture.CONNECT_ECHO + " 'early'").expect(REFUSED).sendText("and more");
    }
    try (RawClient client = fixture.client(proxy)) {
      client.send("05 01 00 " + Fixture.CONNECT_ECHO).expect("05 00 " + REFUSED).sendText("data");
    }
    kinds(proxy).isEmpty();
    assertThat(proxy.handshakes()).hasSize(2).allMatch(h -> h.details().containsKey("early-bytes"));
  }

  @Test
  void theBodyOfARefusedRequestIsNone() throws IOException {
    ProxyServer proxy = fixture.start("http://", "not-allowed");
    try (RawClient client = fixture.client(proxy)) {
      client.sendText("POST http://a.test/ HTTP/1.1\r\nHost: a.test\r\nContent-Length: 4\r\n\r\n");
      client.readHead();
      client.sendText("body");
    }
    kinds(proxy).isEmpty();
  }

  @Test
  void aRetryOnAConnectionThatTheProxyClosedWithoutNoticeIsNone() throws IOException {
    ProxyServer proxy = fixture.start("http://", "close");
    try (RawClient client = fixture.client(proxy)) {
      client.sendText(connect("echo.test:7", "")).expectEnd().sendText(connect("echo.test:7", ""));
    }
    kinds(proxy).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a.test:80", "http://a.test", "a.test/", "bob@a.test", "a.test ", "/127.0.0.1"})
  void aNameThatNoHostHasIsOne(String name) throws IOException {
    ProxyServer proxy = fixture.start("socks://");
    try (RawClient five = fixture.greeted(proxy);
        RawClient four = fixture.client(proxy)) {
      five.send(Trial.request(name, 80)).readToEnd();
      four.send("04 01 00 50 00 00 00 01 00 '" + name + "' 00").readToEnd();
    }
    kinds(proxy).containsExactly(VIOLATION, VIOLATION);
  }

  @ParameterizedTest
  @ValueSource(strings = {"my_host.test", "A.test.", "10.0.0.1", "2001:db8::1", "fe80::1%eth0"})
  void anOddNameIsNone(String name) throws IOException {
    ProxyServer proxy = fixture.start("socks5://");
    try (RawClient client = fixture.greeted(proxy)) {
      client.send(Trial.request(name, 80)).readToEnd();
    }
    kinds(proxy).isEmpty();
  }

  @Test
  void aClientMayGiveUpBetweenMessagesButNotInsideOne() throws IOException {
    ProxyServer proxy = fixture.start("socks5://", "split at=method gap=1ms");
    fixture.greeted(proxy).halfClose().readToEnd();
    kinds(proxy).isEmpty();

    fixture.greeted(proxy).send("05 01 00 04 01 d4 31").halfClose().readToEnd();
    kinds(proxy).containsExactly(VIOLATION);
  }

  @ParameterizedTest
  @ValueSource(strings = {"expired", "untrusted"})
  void aClientMayTurnDownTheProxysCertificate(String defect) throws IOException {
    ProxyServer proxy = fixture.start("https://?tls-defect=" + defect);
    try (SSLSocket tls =
        (SSLSocket)
            TestCa.sslContext()
                .getSocketFactory()
                .createSocket(fixture.client(proxy).socket(), "localhost", 443, true)) {
      assertThatThrownBy(tls::startHandshake).isInstanceOf(SSLException.class);
    }
    assertThat(Fixture.closed(proxy).handshakes().get(0).problem()).isPresent();
    kinds(proxy).isEmpty();
  }

  @Test
  void aClientMayCancelAnUpload() throws IOException {
    ProxyServer proxy = fixture.start("http://").route("a.test", Origin.http(204, ""));
    fixture
        .client(proxy)
        .sendText("PUT http://a.test/ HTTP/1.1\r\nHost: a.test\r\nContent-Length: 9\r\n\r\nhalf")
        .halfClose()
        .readToEnd();
    assertThat(Fixture.only(proxy).problem()).isPresent();
    kinds(proxy).isEmpty();
  }

  @Test
  void bytesBesideTheTlsToTheProxyAreOne() throws IOException {
    ProxyServer proxy = fixture.start("https://");
    RawClient plain = fixture.client(proxy);
    Trial.secure(fixture, plain, "localhost").sendText(connect("echo.test:7", "")).readHead();
    kinds(proxy).isEmpty();

    plain.sendText("GET / HTTP/1.1\r\n\r\n");
    Fixture.closed(proxy);
    kinds(proxy).containsExactly(VIOLATION);
  }

  @Test
  void aHelloThatCannotBeReadIsOne() throws IOException {
    ProxyServer proxy = fixture.start("https://");
    try (RawClient client = fixture.client(proxy)) {
      client.send("16 03 01 00 08 01 00 00 04 03 03 00 00").readToEnd();
    }
    kinds(proxy).containsExactly(VIOLATION);
  }
}
