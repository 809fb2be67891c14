package io.sockpuppet.internal.protocol.passthrough;

import static io.sockpuppet.Fixture.only;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Bytes;
import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.Target;
import io.sockpuppet.internal.tls.ClientHello;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import io.sockpuppet.recording.Problem;
import io.sockpuppet.testing.Hex;
import io.sockpuppet.testing.Program;
import io.sockpuppet.testing.Programs;
import io.sockpuppet.tls.TestCa;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import javax.net.ssl.SSLEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SniTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource({"https, 443, tls", "http, 80, http"})
  void curlIsRoutedByTheNameThatItAsksFor(String scheme, int port, String source) {
    String curl = Programs.require("curl", "curl");
    ProxyServer proxy = fixture.start("sni://");
    for (String name : List.of("a.test", "b.test")) {
      Origin origin = Origin.http(200, "this is " + name);
      proxy.route(name, port == 443 ? origin.withTls() : origin);
    }

    for (String name : List.of("a.test", "b.test")) {
      String authority = name + ":" + proxy.port();
      Program.Result result =
          Program.run(
              curl,
              "-qsS",
              "--cacert",
              TestCa.pemFile().toString(),
              "--resolve",
              authority + ":127.0.0.1",
              scheme + "://" + authority + "/");
      assertThat(result.out()).as(result.err()).isEqualTo("this is " + name);
    }

    assertThat(proxy.handshakes())
        .extracting(it -> it.target().orElseThrow())
        .containsExactly(Target.of("a.test", port), Target.of("b.test", port));
    assertThat(proxy.handshakes().get(0).details()).containsEntry("sni.source", source);
  }

  @Test
  void aHelloIsReadTheSameInRecordsOfAnySizeAndWhereverItIsSplit() throws IOException {
    byte[] hello = hello("echo.test");
    Parser<Bytes> parser = ClientHello::readServerName;
    for (int size : new int[] {1, 3, 50, hello.length}) {
      byte[] records = inRecordsOf(size, hello);

      for (int end = 0; end < records.length; end++) {
        assertThat(parser.parse(records, 0, end)).isInstanceOf(Parsed.NeedMore.class);
      }
      assertThat(((Parsed.Complete<Bytes>) parser.parse(records)).value().utf8())
          .isEqualTo("echo.test");
    }
  }

  @Test
  void noDamageToAHelloMakesTheParserThrow() throws IOException {
    byte[] hello = hello("echo.test");
    Parser<Bytes> parser = ClientHello::readServerName;
    Random random = new Random(1);
    Set<Class<?>> results = new HashSet<>();
    for (int i = 0; i < 3000; i++) {
      byte[] damaged = hello.clone();
      damaged[random.nextInt(200)] = (byte) random.nextInt();
      results.add(parser.parse(damaged).getClass());
    }

    assertThat(results)
        .containsExactlyInAnyOrder(
            Parsed.Complete.class, Parsed.NeedMore.class, Parsed.Malformed.class);
  }

  @Test
  void theOriginGetsEveryByteAndTheFaultsSeeThemAll() throws IOException {
    byte[] hello = inRecordsOf(100, hello("echo.test"));
    ProxyServer proxy =
        fixture.start(
            "sni://",
            "cut host=echo.test port=443 direction=up by=half-close after=" + (hello.length + 2));

    fixture.client(proxy).send(Hex.of(hello) + "'abcd'").expect(Hex.of(hello) + "'ab'").expectEnd();

    assertThat(proxy.recording().transcript()).contains("ClientHello for echo.test");
  }

  @ParameterizedTest
  @CsvSource({
    "sni://, echo.test, echo.test:80",
    "sni://, echo.test:8080, echo.test:8080",
    "sni://, [2001:db8::1]:81, [2001:db8::1]:81",
    "sni://?target-port=9, echo.test:8080, echo.test:9"
  })
  void theHostHeaderGivesTheTarget(String uri, String host, String target) throws IOException {
    ProxyServer proxy = fixture.start(uri).route("*", Origin.echo());
    String request =
        "POST / HTTP/1.1\r\nhOsT: " + host + "\r\nAuthorization: Bearer hush\r\n\r\nbody";

    fixture.client(proxy).sendText(request).expectText(request);

    assertThat(only(proxy).target().orElseThrow()).hasToString(target);
    assertThat(proxy.recording().transcript()).doesNotContain("hush", Hex.of(Hex.bytes("'hush'")));
  }

  @Test
  void whatNamesNoHostGoesToTheTargetOption() throws IOException {
    ProxyServer proxy = fixture.start("sni://?target=echo.test:7");

    for (String first : List.of(Hex.of(hello(null)), "'GET / HTTP/1.0\r\n\r\n'", "00 01")) {
      fixture.client(proxy).send(first).expect(first);
    }

    assertThat(proxy.handshakes())
        .extracting(it -> it.details().get("sni.source"))
        .containsExactly("option", "option", "option");
  }

  @Test
  void withoutItTheClientIsRefusedInItsOwnProtocol() throws IOException {
    ProxyServer proxy = fixture.start("sni://");

    fixture.client(proxy).send(hello(null)).expect("15 03 03 00 02 02 70").expectEnd();
    assertThat(fixture.client(proxy).sendText("GET / HTTP/1.0\r\n\r\n").readHead())
        .startsWith("HTTP/1.1 400 ");

    assertThat(proxy.handshakes())
        .hasSize(2)
        .allSatisfy(it -> assertThat(it.reason().orElseThrow()).contains("named no host"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "16 03 01 00 04 02 00 00 00 | 15 03 03 00 02 02 32 | MALFORMED | not a ClientHello",
        "16 03 01 00 05 01 00 00 01 03 | 15 03 03 00 02 02 32 | MALFORMED | ends inside its random",
        "16 03 01 00 05 01 | 15 03 03 00 02 02 32 | TRUNCATED | closed in the middle",
        "'GET / HTTP/1.1' 0a 'Host: a.test:99999' 0a 0a | 'HTTP/1.1 400' | MALFORMED | Host header",
        "'GET / HTTP/1.1' 0a 'Host: a.test' 0a 'Host: b.test' 0a 0a | 'HTTP/1.1 400' | MALFORMED | Host header",
        "05 01 00 | \"\" | WRONG_PROTOCOL | speaks SOCKS5, but this port speaks TLS or HTTP"
      })
  void badInputIsAnsweredAndRecorded(String sent, String answer, Problem.Kind kind, String why)
      throws IOException {
    ProxyServer proxy = fixture.start("sni://");

    fixture.client(proxy).send(sent).halfClose().expect(answer).readToEnd();

    Problem problem = only(proxy).problem().orElseThrow();
    assertThat(problem.kind()).isEqualTo(kind);
    assertThat(problem.description()).contains(why);
  }

  /** The JDK's own ClientHello, in one record. */
  private static byte[] hello(String name) throws IOException {
    SSLEngine engine = TestCa.sslContext().createSSLEngine(name, 443);
    engine.setUseClientMode(true);
    ByteBuffer out = ByteBuffer.allocate(engine.getSession().getPacketBufferSize());
    engine.wrap(ByteBuffer.allocate(0), out);
    return Arrays.copyOf(out.array(), out.position());
  }

  private static byte[] inRecordsOf(int size, byte[] record) {
    ByteBuffer out = ByteBuffer.allocate(record.length * 6);
    for (int from = 5; from < record.length; from += size) {
      int count = Math.min(size, record.length - from);
      out.put(record, 0, 3).putShort((short) count).put(record, from, count);
    }
    return Arrays.copyOf(out.array(), out.position());
  }
}
