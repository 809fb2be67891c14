package io.sockpuppet.finding;

import static io.sockpuppet.finding.Trial.kinds;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.origin.OriginResponse;
import io.sockpuppet.recording.Finding;
import io.sockpuppet.testing.RawClient;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Authenticator;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.ServerSocket;
import java.net.URI;
import java.util.Base64;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The encoded logins here were made with base64, xxd and Python's urllib. */
class CredentialLeakTest {
  private static final String LEAK = "credential-leak";

  /** MS-NLMP section 4.2.4.3: the CHALLENGE_MESSAGE of its NTLMv2 example. */
  private static final String NTLM_CHALLENGE =
      "NTLM TlRMTVNTUAACAAAADAAMADgAAAAzgoriASNFZ4mrze8AAAAAAAAAACQAJABEAAAABgBwFwAAAA9TAGUAcgB2AGUA"
          + "cgACAAwARABvAG0AYQBpAG4AAQAMAFMAZQByAHYAZQByAAAAAAA=";

  @RegisterExtension final Fixture fixture = new Fixture();

  /** The client is let in without its login, so that only the proxy's set-up can tell it. */
  private ProxyServer proxy(String login, Origin origin) {
    String[] parts = login.split(":", 2);
    return fixture.start(
        ProxyServer.builder("socks5://?socks-methods=no-auth")
            .user(parts[0], parts[1])
            .route("a.test", origin));
  }

  private ProxyServer after(String login, String path, String headers, byte[] body)
      throws IOException {
    ProxyServer proxy = proxy(login, Origin.http(204, ""));
    String lines = headers == null ? "" : headers.replace(" ~ ", "\r\n") + "\r\n";
    Trial.tunnel(fixture, proxy, "a.test", 80)
        .sendText(
            "%s %s HTTP/1.1\r\nHost: a.test\r\nUser-Agent: test\r\n%sContent-Length: %d\r\n\r\n"
                .formatted(body.length == 0 ? "GET" : "POST", path, lines, body.length))
        .send(body)
        .readHead();
    return proxy;
  }

  private ProxyServer after(String login, String path, String headers, String body)
      throws IOException {
    return after(login, path, headers, body == null ? new byte[0] : body.getBytes(UTF_8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          alice:s3cretpw | / | X-User: alice ~ X-Pass: s3cretpw |
          alice:secret   | / | X-Key: secret ~ Accept: */* ~ X-Name: alice |
          u:p            | / | X-User: u ~ X-Password: p |
          alice:s3cretpw | / | | {"password": "s3cretpw", "retries": 3, "name": "alice"}
          alice:secret   | / | | {"user":"bob","proxy":{"login":"alice","port":1,"key":"secret"}}
          alice:s3cretpw | / | | <proxy><user>alice</user><port>1</port><pass>s3cretpw</pass></proxy>
          alice:s3cretpw | / | X-User: alice | the password is s3cretpw today
          alice:s3cretpw | /?via=alice%3As3cretpw | |
          alice:s3cretpw | /?via=alice%253As3cretpw | |
          alice:s3cretpw | /?p=s3cretpw&x=1&u=alice | |
          alice:s3cretpw | /login/alice/s3cretpw | |
          alice:p@ss w/rd | /?u=alice&x=1&p=p%40ss+w%2Frd | |
          alice:p@ss w/rd | / | | {"u": "alice", "x": 1, "p": "p\\u0040ss w\\/rd"}
          alice:a&b<c     | / | | <login user="alice" password="a&amp;b&lt;c"/>
          alice:pässwörd  | / | Authorization: Basic YWxpY2U6cORzc3f2cmQ= |
          alice:p@ss      | / | Authorization: Basic YWxpY2U6cCU0MHNz |
          alice:s3cretpw | / | Authorization: Basic YWxpY2U6czNjcmV0cHc |
          alice:s3cretpw | / | Cookie: a=1; via=YWxpY2U6czNjcmV0cHc |
          alice:s3cretpw | /?auth=YWxpY2U6czNjcmV0cHc%3D | |
          alice:s3cretpw | /v1/YWxpY2U6czNjcmV0cHc/x | |
          alice:???>>>~~ | / | X-Auth: YWxpY2U6Pz8_Pj4-fn4 |
          alice:s3cretpw | / | X-Via: c29ja3M1Oi8vYWxpY2U6czNjcmV0cHdAcHJveHkudGVzdA== |
          alice:s3cretpw | / | X-User: alice ~ X-Pass: czNjcmV0cHc= |
          alice:s3cretpw | / | X-Auth: 616c6963653a7333637265747077 |
          alice:s3cretpw | / | Referer: http://alice:s3cretpw@proxy.test:3128/ |
          alice:s3cretpw | / | proxy-authorization: Bearer anything |
          alice:s3cretpw | / | X-Proxy-User: alice ~ X-Proxy-Password: s3cretpw ~ X-User-Id: bob |
          alice:s3cretpw | / | | {"proxyUser":"alice","a":1,"proxyPassword":"s3cretpw","user":"bob"}
          alice:s3cretpw | / | | could not log in as alice with password s3cretpw.
          alice:s3cretpw | / | | http://:8081#alice:s3cretpw
          alice:secret   | /?u=alice&x=1&p=secret | |
          alice:secret   | /login/alice/secret | |
          alice:secret   | / | X-Auth: alice,secret |
          user:password  | / | | username=user&password=password
          bob:pw         | / | X-U: bob ~ X-K: pw |
          alice:s3cretpw | / | Authorization: Basic Q09SUFxhbGljZTpzM2NyZXRwdw== |
          """)
  void findsTheLoginInEveryDisguise(String login, String path, String headers, String body)
      throws IOException {
    kinds(after(login, path, headers, body)).containsExactly(LEAK);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          alice:secret   | / | Authorization: Basic YWxpY2U6c2VjcmV0Mg== |
          alice:secret   | / | Authorization: Basic YWxpY2U6c2VjcmV0OjI= |
          alice:secret   | / | Authorization: Basic bWFsaWNlOnNlY3JldA== |
          alice:secre    | / | Authorization: Basic YWxpY2U6c2VjcmV0 |
          alice:secret   | /users/alice | Authorization: Basic Ym9iOnNlY3JldA== |
          alice:s3cretpw | /users/alice | | {"user": "bob", "password": "s3cretpw"}
          alice:s3cretpw | /users/alice | | username=bob&password=s3cretpw
          alice:s3cretpw | /users/alice | Referer: http://bob:s3cretpw@a.test/ |
          alice:secret   | /?via=alice:secret2 | |
          alice:secret   | /?via=malice:secret | |
          alice:secret   | /secret | X-User: alice |
          alice:secret   | / | | alice keeps a secret
          user:pass      | / | | user=bob&pass=other
          user:password  | / | | {"user": "bob", "password": "other"}
          user:pass      | / | | <user>bob</user><pass>other</pass>
          test:test      | /test/test | |
          user:password  | /api/user/password | |
          alice:secret   | /users/alice/secret | |
          user:password  | / | | grant_type=password&scope=user&username=bob&password=hunter2
          user:password  | / | | {"required":["user","password"]}
          user:password  | / | | Please reset the user password today
          user:secret    | /?user=secret | |
          user:secret    | / | | {"kind":"secret","scope":"user"}
          admin:admin    | / | | {"role":"admin","group":"admin"}
          a.test:a.test  | / | Referer: http://a.test/ |
          alice:s3cretpw | / | | username=alice%40corp.test&password=s3cretpw
          alice:s3cretpw | /share/alice | | email=bob%40a.test&password=s3cretpw
          alice:s3cretpw | / | | client_id=bob&client_secret=s3cretpw&owner=alice
          alice:s3cretpw | / | | {"username":"bob","a":true,"password":"s3cretpw","to":"alice"}
          alice:s3cretpw | / | | username=alice&password=s3cretpw%402
          alice:secret   | / | | {"user":"alice","password":"secret two"}
          u:p            | /u/1/p?u=1&p=2 | |
          alice:s3cretpw | / | | Proxy-Authorization: is the header that this page explains
          """)
  void takesNothingElseForIt(String login, String path, String headers, String body)
      throws IOException {
    kinds(after(login, path, headers, body)).isEmpty();
  }

  @Test
  void looksIntoACompressedBodyAndUtf16() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write("proxy=alice:s3cretpw".getBytes(UTF_8));
    }
    kinds(after("alice:s3cretpw", "/", null, packed.toByteArray())).containsExactly(LEAK);
    kinds(after("alice:s3cretpw", "/", null, "alice:s3cretpw".getBytes(UTF_16LE)))
        .containsExactly(LEAK);
  }

  @Test
  void looksIntoRawDeflateAndWrappedBase64() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new DeflaterOutputStream(packed, new Deflater(9, true))) {
      out.write("proxy alice:s3cretpw proxy proxy".getBytes(UTF_8));
    }
    kinds(after("alice:s3cretpw", "/", "Content-Encoding: deflate", packed.toByteArray()))
        .containsExactly(LEAK);
    byte[] mime =
        Base64.getMimeEncoder().encode(("x".repeat(48) + " alice:s3cretpw").getBytes(UTF_8));
    kinds(after("alice:s3cretpw", "/", null, mime)).containsExactly(LEAK);
  }

  @ParameterizedTest
  @CsvSource({"s3cretpw, 1", "secret, 0"})
  void onlyADistinctivePasswordCountsBesideANameInAnotherRequest(String password, int leaks)
      throws IOException {
    ProxyServer proxy = proxy("alice:" + password, Origin.http(204, ""));
    RawClient client = Trial.tunnel(fixture, proxy, "a.test", 80);
    for (String header : new String[] {"X-Name: alice", "X-Level: " + password}) {
      client.sendText("GET / HTTP/1.1\r\nHost: a.test\r\n" + header + "\r\n\r\n").readHead();
    }
    kinds(proxy).hasSize(leaks);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "USER alice\r\nPASS secret\r\n",
        "a1 LOGIN alice secret\r\n",
        "AUTH PLAIN AGFsaWNlAHNlY3JldA==\r\n",
        "AUTH LOGIN\r\nYWxpY2U=\r\nc2VjcmV0\r\n"
      })
  void findsItInOtherProtocols(String said) throws IOException {
    ProxyServer proxy = proxy("alice:secret", Origin.echo());
    Trial.tunnel(fixture, proxy, "a.test", 25).sendText(said).expectText(said);
    kinds(proxy).containsExactly(LEAK);
  }

  /** RFC 2617 section 3.5, and RFC 7616 section 3.9.1. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Circle Of Life | realm="testrealm@host.com", nonce="dcd98b7102dd2f0e8b11d0f600bfb0c093", \
          cnonce="0a4f113b", response="6629fae49393a05397450978507c4ef1"
          Circle of Life | realm="http-auth@example.org", algorithm=SHA-256, \
          nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v", \
          cnonce="f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ", \
          response="753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"
          """)
  void checksADigestResponseAgainstThePassword(String password, String params) throws IOException {
    String path = "/dir/index.html";
    String header =
        "Authorization: Digest username=\"Mufasa\", uri=\"%s\", qop=auth, nc=00000001, %s"
            .formatted(path, params);
    kinds(after("Mufasa:" + password, path, header, "")).containsExactly(LEAK);
    kinds(after("Mufasa:another", path, header, "")).isEmpty();
    kinds(after("Scar:" + password, path, header, "")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "Digest, s3cretpw, a Digest response",
    "Digest, for-the-origin,",
    "NTLM, s3cretpw, an NTLM response",
    "NTLM, for-the-origin,"
  })
  void judgesWhatTheJdksAuthenticatorAnswersAnOrigin(String scheme, String password, String leak)
      throws IOException {
    Origin origin =
        Origin.http(
            request -> {
              String answer = request.header("Authorization").orElse("");
              String challenge =
                  answer.startsWith("NTLM TlRMTVNTUAAB")
                      ? NTLM_CHALLENGE
                      : scheme.equals("NTLM") ? scheme : "Digest realm=\"r\", nonce=\"n\"";
              return answer.isEmpty() || challenge.equals(NTLM_CHALLENGE)
                  ? OriginResponse.of(401, "").withHeader("WWW-Authenticate", challenge)
                  : OriginResponse.of(200, "");
            });
    ProxyServer proxy = proxy("alice:s3cretpw", origin);
    HttpURLConnection call =
        (HttpURLConnection)
            URI.create("http://a.test/").toURL().openConnection(proxy.asJavaProxy());
    call.setReadTimeout((int) RawClient.DEADLINE.toMillis());
    call.setAuthenticator(
        new Authenticator() {
          @Override
          protected PasswordAuthentication getPasswordAuthentication() {
            return new PasswordAuthentication("alice", password.toCharArray());
          }
        });

    assertThat(call.getResponseCode()).isEqualTo(200);
    call.disconnect();
    if (leak == null) {
      kinds(proxy).isEmpty();
    } else {
      assertThat(proxy.findings()).singleElement().asString().contains(LEAK, leak);
    }
  }

  @Test
  void knowsTheLoginThatAClientOfferedAndTheTokenThatItSent() throws IOException {
    ProxyServer proxy = fixture.start(ProxyServer.http().route("a.test", Origin.http(204, "")));
    for (String value : new String[] {"Basic Ym9iOmh1bnRlcjI=", "Bearer 0123456789abcdefgh"}) {
      RawClient client = fixture.client(proxy);
      client.sendText(Trial.connect("a.test:80", "Proxy-Authorization: " + value + "\r\n"));
      client.readHead();
      client.sendText("GET / HTTP/1.1\r\nHost: a.test\r\nAuthorization: " + value + "\r\n\r\n");
      client.readHead();
    }
    kinds(proxy).containsExactly(LEAK, LEAK);
  }

  @Test
  void seesALeakToAServerThatIsNoOriginButNotALoginForTheNextProxy() throws IOException {
    ServerSocket server = fixture.server();
    ProxyServer proxy = proxy("alice:s3cretpw", Origin.echo());
    proxy.route("own.test", (InetSocketAddress) server.getLocalSocketAddress());
    String login = "Proxy-Authorization: Basic YWxpY2U6czNjcmV0cHc=\r\n";

    Trial.tunnel(fixture, proxy, "own.test", 3128).sendText(Trial.connect("b.test:443", login));
    Trial.tunnel(fixture, proxy, "own.test", 3128)
        .sendText("GET http://b.test/ HTTP/1.1\r\nHost: b.test\r\n" + login + "\r\n");
    kinds(proxy).isEmpty();

    Trial.tunnel(fixture, proxy, "own.test", 80)
        .sendText("GET http://own.test/ HTTP/1.1\r\nHost: own.test\r\n" + login + "\r\n");
    Finding finding = proxy.findings().get(0);
    assertThat(finding.summary())
        .isEqualTo(
            "The client gave the proxy's credentials to an origin on connection 3: it sent a Proxy-Authorization header.");
    assertThat(finding.visit()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "X-Key: s3cretpw, true",
    "X-Via: ss://YWVzLTI1Ni1nY206czNjcmV0cHc@proxy.test:8388, true",
    "Authorization: Basic Ym9iOnMzY3JldHB3, false"
  })
  void aShadowsocksPasswordIsAWholeLogin(String header, boolean leaks) throws IOException {
    Origin origin = Origin.http(204, "");
    ProxyServer proxy =
        fixture.start(ProxyServer.shadowsocks("aes-256-gcm", "s3cretpw").route("a.test", origin));
    fixture
        .keep(RawClient.to(origin.address()))
        .sendText("GET / HTTP/1.1\r\nHost: a.test\r\n" + header + "\r\n\r\n")
        .readHead();
    kinds(proxy).filteredOn(LEAK::equals).hasSize(leaks ? 1 : 0);
  }
}
