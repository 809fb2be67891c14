package io.sockpuppet;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.option.SocksOptions;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RepeatedOptionTest {
  private static final String PASSWORD_ONLY = "socks5://a:b@?socks-methods=password";

  @RegisterExtension final Fixture fixture = new Fixture();

  static Stream<ProxyServer.Builder> bothMethods() {
    return Stream.of(
        ProxyServer.builder(PASSWORD_ONLY + "&socks-methods=no-auth"),
        ProxyServer.builder(PASSWORD_ONLY + ",no-auth"));
  }

  @ParameterizedTest
  @MethodSource("bothMethods")
  void addsUpTheListsOfOneSourceInTheirOrder(ProxyServer.Builder builder) throws IOException {
    ProxyServer proxy = fixture.start(builder);
    fixture.client(proxy).send("05 02 00 02").expect("05 02");
    fixture.client(proxy).send("05 01 00").expect("05 00");
  }

  @Test
  void offersEverySchemeOfARepeatedHttpAuth() throws IOException {
    ProxyServer proxy = fixture.start("http://a:b@?http-auth=digest-md5&http-auth=basic");
    assertThat(fixture.client(proxy).sendText("CONNECT a.test:1 HTTP/1.0\r\n\r\n").readHead())
        .containsSubsequence("Proxy-Authenticate: Digest", "Proxy-Authenticate: Basic");
  }

  static Stream<ProxyServer.Builder> overridden() {
    ProxyServer.Builder used = ProxyServer.socks().option("socks-methods", "password");
    used.start().close();
    return Stream.of(
        ProxyServer.builder(PASSWORD_ONLY).option("socks-methods", "no-auth"),
        ProxyServer.builder(PASSWORD_ONLY).with(SocksOptions.methods(0)),
        ProxyServer.socks().option("socks-methods", "password").option("socks-methods", "no-auth"),
        used.option("socks-methods", "no-auth"));
  }

  @ParameterizedTest
  @MethodSource("overridden")
  void letsALaterSourceOverride(ProxyServer.Builder builder) throws IOException {
    fixture.client(fixture.start(builder)).send("05 01 02").expect("05 ff");
  }

  @Test
  void takesTheLastValueInAQueryWhereOnlyOneCanCount() throws IOException {
    ProxyServer proxy = fixture.start("http://a:b@?http-realm=first&HTTP_REALM=last");

    assertThat(fixture.client(proxy).sendText("CONNECT a.test:1 HTTP/1.0\r\n\r\n").readHead())
        .contains("realm=\"last\"");
  }
}
