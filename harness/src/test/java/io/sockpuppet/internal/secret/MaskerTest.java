package io.sockpuppet.internal.secret;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Bytes;
import io.sockpuppet.Fixture;
import io.sockpuppet.ProxyServer;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MaskerTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Authorization      | Bearer abc                     | Bearer ******
      Authorization      | abc def                        | ******
      X-Api-Key          | 1                              | ******
      X-Whatever         | 7f3a9c                         | ******
      X-Whatever         | correcthorse                   | ******
      X-Tenant           | acme                           | acme
      User-Agent         | curl/8.5.0                     | curl/8.5.0
      X-Request-Id       | 0b9a7c1e-55d2                  | 0b9a7c1e-55d2
      Host               | [::1]:8080                     | [::1]:8080
      Host               | bob:pw@a.test                  | ******@a.test
      Location           | //bob:pw@a.test/x?a=1&key=2#c   | //******@a.test/x?a=1&key=******#******
      Referer            | http://a.test:81/@bob          | http://a.test:81/@bob
      Referer            | /a;v=1;sid=2?debug&q=7f3a9c    | /a;v=1;sid=******?debug&q=******
      Proxy-Authenticate | Basic realm="r", NTLM TlRM     | Basic realm="r", NTLM ******
      Forwarded          | for=a;secret=X;proto=http      | for=a;secret=******;proto=http
      Referer            | /x&token=X/y                   | /x&token=******/y
      Referer            | /?a=1;token=X&b=2              | /?a=1;token=******&b=2
      Referer            | /?%74oken=X                    | /?%74oken=******
      Referer            | /?token==X                     | /?token=******
      Proxy-Authenticate | Negotiate                      | Negotiate
      """)
  void showsOfAHeaderWhatIsNoSecret(String name, String value, String shown) {
    assertThat(Masker.BY_PLACE.headerValue(name, value)).isEqualTo(shown);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      open sesame | /open%20sesame/open+sesame/%6fpen%2520sesame | /******/******/******
      Aladdin9    | /aladdin9.test                               | /******.test
      pässword    | /p%C3%A4ssword/p%E4ssword                    | /******/******
      pw          | /pw/upward/a%3Apw                            | /******/upward/a%3A******
      test        | http://a.test/test                           | http://a.test/******
      open sesame | /QWxhZGRpbjpvcGVuIHNlc2FtZQ==                | /QWxhZGRpbj******==
      hunter2     | /68756e74657232                              | /******
      """)
  void findsAKnownPasswordInEachForm(String password, String url, String shown) {
    assertThat(Masker.of(List.of(Bytes.ofUtf8(password))).url(url)).isEqualTo(shown);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      http://:8081#alice:secret            | http://:8081#******
      socks5://a:p/w@h:1?udp=true          | socks5://******@h:1?udp=true
      ss://YWVzOnB3QGg6MQ                  | ss://******
      socks5+tls://h:1?tls-key=a&udp=true  | socks5+tls://h:1?tls-key=******&udp=true
      ss://h:1?key=bob:aes:p@w&udp=true    | ss://******&udp=true
      """)
  void masksTheUriThatAUserWrote(String uri, String shown) {
    assertThat(ConfigSecrets.anyUri(uri)).isEqualTo(shown);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "authenticated as alice@EXAMPLE.TEST",
        "a proxy needs an absolute URI, like http://host/path, but got \"/x\"",
        "could not reach [::1]:80: is it one too many?",
        "http-reply status=200 header=\"Connection: close\" body=hello"
      })
  void leavesASentenceWithoutSecretsAlone(String sentence) {
    assertThat(Masker.BY_PLACE.sentence(sentence)).isEqualTo(sentence);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      user=bob&password=X&a=1               | user=bob&password=*&a=1
      see ?token=X now                      | see ?token=* now
      {"a":1,"password":"X Y","b":2}        | {"a":1,"password":"***","b":2}
      {"a":{"access_token" : "X"}}          | {"a":{"access_token" : "*"}}
      {"a":1,"pin":1234,"keys":["X"],"b":2} | {"a":1,"pin":****,"keys":*****,"b":2}
      {"a":"{\\"token\\":\\"X\\"}"}         | {"a":"{\\"token\\":\\"**"}"}
      <a user="bob" password="X"/>          | <a user="bob" password="*"/>
      {"city":"Berlin","unit":"c"}          | {"city":"Berlin","unit":"c"}
      """)
  void masksTheValuesOfSecretNamesInABody(String body, String shown) {
    String head = "POST / HTTP/1.1\r\nHost: a.test\r\n\r\n";

    assertThat(Masker.BY_PLACE.payload(Bytes.ofUtf8(head + body)).utf8()).isEqualTo(head + shown);
  }

  @Test
  void masksABodyThatTheNextRequestFollowsOnItsLine() {
    Bytes payload = Bytes.ofUtf8("{\"password\":\"X\"}GET / HTTP/1.1\r\n\r\n");

    assertThat(Masker.BY_PLACE.payload(payload).utf8()).startsWith("{\"password\":\"*\"}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      > Authorization: Bearer X          | > Authorization: Bearer ******
      < Session: X                       | < Session: ******
      * [HTTP/2] [1] [cookie: a=X]       | * [HTTP/2] [1] [cookie: ******
      sent X-Api-Key: X                  | sent X-Api-Key: ******
      > Accept: text/plain               | > Accept: text/plain
      curl: (56) status code: 407        | curl: (56) status code: 407
      """)
  void masksTheHeadersThatAClientLogs(String line, String shown) {
    assertThat(Masker.BY_PLACE.text("a\n" + line + "\r\nb")).isEqualTo("a\n" + shown + "\r\nb");
  }

  @ParameterizedTest
  @CsvSource({
    "ss://h:1?plugin=v2ray-plugin;password=X&udp, ss://h:1?plugin=v2ray-plugin;password=******&udp",
    "ss://h:1?plugin=v2ray-plugin%3Bkey%3DX, ss://h:1?plugin=v2ray-plugin%3Bkey%3D******",
    "ss://h:1?plugin=v2ray-plugin;path=/ws%3Ftoken=X, ss://h:1?plugin=v2ray-plugin;path=/ws%3Ftoken=******",
    "socks5+ws://h:1/ws%3Ftoken=X, socks5+ws://h:1/ws%3Ftoken=******",
    "socks5://[::1]:1?socks-methods=password, socks5://[::1]:1?socks-methods=password"
  })
  void masksThePairsInsideAnOptionOrAPath(String uri, String shown) {
    assertThat(ConfigSecrets.validUri(uri)).isEqualTo(shown);
    assertThat(ConfigSecrets.anyUri(uri)).isEqualTo(shown);
  }

  @Test
  void keepsTheOffsetsOfPayload() {
    Bytes payload =
        Bytes.ofUtf8(
            "hi\nGET /?key=ab HTTP/1.1\r\nCookie: c=d\r\nAccept: a/b\r\n\r\nhunter2\nToken: x");

    assertThat(Masker.of(List.of(Bytes.ofUtf8("hunter2"))).payload(payload).utf8())
        .isEqualTo(
            "hi\nGET /?key=** HTTP/1.1\r\nCookie: ***\r\nAccept: a/b\r\n\r\n*******\nToken: *");
  }

  @Test
  void doesNotGiveAPasswordAwayByMaskingItsOwnWords() throws IOException {
    ProxyServer proxy = fixture.start("socks5://alice:password@");

    fixture.client(proxy).send("05 01 02 01 05 'alice' 05 'wrong'").expect("05 02 01 01");

    assertThat(proxy.recording().transcript())
        .contains("greeting: username/password", "the password of \"alice\" is wrong");
  }

  @Test
  void masksAPasswordThatBecomesKnownLaterButKeepsRawValuesRaw() throws IOException {
    ProxyServer proxy = fixture.start("http://");
    String request = "GET http://a.test/sesame?unit=c HTTP/1.1\r\nHost: a.test\r\nCookie: a=b\r\n";
    fixture.client(proxy).sendText(request + "\r\n").readHead();
    assertThat(proxy.recording().transcript()).contains("/sesame?unit=c");

    fixture
        .client(proxy)
        .sendText(request + "Proxy-Authorization: Basic YTpzZXNhbWU=\r\n\r\n")
        .readHead();

    assertThat(proxy.recording().transcript()).contains("/******?unit=c").doesNotContain("sesame");
    assertThat(proxy.handshakes().get(0).header("Cookie")).contains("a=b");
    assertThat(proxy.handshakes().get(0).details())
        .containsEntry("http.uri", "http://a.test/sesame?unit=c");
    assertThat(proxy.handshakes().get(0).clientBytes().utf8()).isEqualTo(request + "\r\n");
  }

  @Test
  void theStaticEntryPointsKnowThePasswordOfAnyProxy() {
    fixture.start("socks5://alice:Vb4nQ8sLx2@");

    assertThat(Secrets.requestTarget("/login/Vb4nQ8sLx2?a=b")).isEqualTo("/login/******?a=b");
    assertThat(Secrets.headerValue("Accept", "x Vb4nQ8sLx2")).isEqualTo("x ******");
    assertThat(Secrets.isSecretHeader("Accept", "Vb4nQ8sLx2")).isTrue();
    assertThat(Secrets.isSecretHeader("Accept", "text/plain")).isFalse();
  }

  /** The rules run on the event loops, on whatever a client sends. */
  @Test
  void takesAnyTextAndHidesAKnownPasswordInIt() {
    List<String> pieces =
        List.of(
            "GET ",
            "HTTP/1.1",
            " ",
            "\r\n",
            "\n",
            "\r",
            ":",
            "://",
            "/",
            "@",
            "?",
            "&",
            "=",
            "#",
            ";",
            "%",
            "%2",
            "\"",
            "\\",
            "\\r\\n",
            "[",
            ",",
            "a",
            "1",
            "\4",
            "\0",
            "Host: ",
            "Cookie:",
            "WWW-Authenticate: ",
            "NTLM ",
            " header=",
            " text=",
            " hex=",
            "ss:",
            "key=",
            "Vb4nQ8",
            "\u0130");
    Masker masker = Masker.of(List.of(Bytes.ofUtf8("Vb4nQ8")));
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      StringBuilder built = new StringBuilder();
      random.ints(random.nextInt(14), 0, pieces.size()).forEach(n -> built.append(pieces.get(n)));
      String text = built.toString();
      Bytes bytes = Bytes.of(text.getBytes(ISO_8859_1));
      Masker named = masker.withHost(bytes).withUser(bytes);

      assertThat(
              String.join(
                  "\n",
                  named.text(text),
                  masker.url(text),
                  masker.user(text),
                  masker.headerLine(text, text),
                  masker.payload(bytes).utf8(),
                  masker.url(ConfigSecrets.anyUri(text)),
                  masker.url(ConfigSecrets.validUri(text))))
          .as(text)
          .doesNotContain("Vb4nQ8");
      assertThat(named.wire(bytes, i % 2 == 0).length()).as(text).isLessThanOrEqualTo(bytes.size());
    }
  }
}
