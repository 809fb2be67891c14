package io.sockpuppet.internal.protocol.socks;

import static io.sockpuppet.Fixture.CONNECT_ECHO;
import static io.sockpuppet.Fixture.granted;
import static io.sockpuppet.Fixture.only;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sockpuppet.Fault;
import io.sockpuppet.Fixture;
import io.sockpuppet.Outcome;
import io.sockpuppet.ProxyOption;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.option.SocksOptions;
import io.sockpuppet.spi.SocksMethod;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which SOCKS5 method is chosen, and private methods. */
class SocksMethodsTest {
  /** Sends a challenge, and lets in a client that answers with its name and the next number. */
  private static final SocksMethod CHALLENGE =
      client -> {
        client.write(new byte[] {41});
        client.username(new String(client.read(client.read(1)[0]), UTF_8));
        boolean right = client.read(1)[0] == 42;
        client.write(new byte[] {(byte) (right ? 0 : 9)});
        return right;
      };

  @RegisterExtension final Fixture fixture = new Fixture();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "socks5:// | 02 02 00 | 00",
        "socks5://?socks-methods=password,no-auth | 02 00 02 | 02",
        "socks5://?socks-methods=2,0 | 01 00 | 00",
        "socks5://?socks-methods=no-auth | 01 02 | ff",
        "socks5://a:b@ | 02 00 02 | 02",
        "socks5://a:b@?socks-methods=password,no-auth | 01 00 | 00"
      })
  void choosesByItsOwnOrderAmongTheOffered(String uri, String offer, String chosen)
      throws IOException {
    fixture.client(fixture.start(uri)).send("05" + offer).expect("05" + chosen);
  }

  @Test
  void keepsThePasswordsOfSeveralUsersApart() throws IOException {
    ProxyServer proxy = fixture.start(ProxyServer.socks().user("a", "1").user("b", "2"));
    fixture.client(proxy).send("05 01 02 01 01 'a' 01 '1'").expect("05 02 01 00");
    fixture.client(proxy).send("05 01 02 01 01 'b' 01 '2'").expect("05 02 01 00");
    fixture.client(proxy).send("05 01 02 01 01 'b' 01 '1'").expect("05 02 01 01");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "socks5://?socks-methods=pasword | password",
        "socks5://?socks-methods=gssapi | GSS-API needs option keytab",
        "socks5://?socks-methods=0x80 | no method 0x80",
        "socks5://?socks-methods=255 | from 0 to 254",
        "socks5://?socks-disable=forward | forward",
        "socks5://?udp-ports=9-8 | option udp-ports",
        "socks5://?gssapi-protection=integrity | needs option keytab",
        "socks5://?keytab=missing.keytab | cannot read",
        "socks5://?keytab=pom.xml | is not a keytab",
        "socks4://?udp-ports=9 | udp-ports",
        "socks5://a:b@?tor=true | cannot go with users"
      })
  void namesWhatIsWrongWithAnOption(String uri, String words) {
    assertThatThrownBy(() -> fixture.start(uri))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(words);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 0x7f, 0xff})
  void takesOnlyPrivateCodes(int code) {
    assertThatThrownBy(() -> SocksOptions.privateMethod(code, CHALLENGE))
        .hasMessageContaining("0x80 to 0xfe");
  }

  @Test
  void runsAPrivateMethodAndLeavesWhatFollowsToTheRequest() throws IOException {
    ProxyServer proxy = withMethod(CHALLENGE);
    RawClient client = fixture.client(proxy).send("05 02 00 80").expect("05 80 29");
    granted(client.send("03 'zzz' 2a" + CONNECT_ECHO + "'early'").expect("00")).expectText("early");
    assertThat(only(proxy).chosenMethod()).hasValue(0x80);
    assertThat(only(proxy).username()).contains("zzz");
    assertThat(only(proxy).clientBytes().hex()).contains("7a 7a 7a 2a");
    assertThat(proxy.recording().transcript())
        .contains("method 0x80: 3 bytes")
        .doesNotContain("7a 7a");
  }

  @Test
  void recordsARejectionBeforeTheClientHearsOfIt() throws IOException {
    ProxyServer proxy = withMethod(CHALLENGE);
    RawClient client = fixture.client(proxy).send("05 01 80 01 'a' 00").expect("05 80 29 09");
    assertThat(only(proxy).outcome()).contains(Outcome.AUTH_FAILURE);
    client.expectEnd();
  }

  @Test
  void leavesNoOtherWayInBesideAPrivateMethod() throws IOException {
    ProxyServer proxy = withMethod(CHALLENGE);
    fixture.client(proxy).send("05 02 00 02").expect("05 ff");
    fixture.client(proxy).send("04 01 0007 00000001 00 'echo.test' 00").expect("00 5d");
  }

  @Test
  void takesAPrivateMethodInTheOrderThatIsSet() throws IOException {
    ProxyServer proxy =
        fixture.start(
            ProxyServer.socks()
                .with(SocksOptions.privateMethod(0x80, CHALLENGE), SocksOptions.methods(0, 0x80)));
    fixture.client(proxy).send("05 02 80 00").expect("05 00");
  }

  @Test
  void authFailureWithholdsAPrivateMethodsVerdict() throws IOException {
    ProxyServer proxy = withMethod(CHALLENGE);
    proxy.inject(Fault.parse("auth-failure user=b"));
    fixture.client(proxy).send("05 01 80 01 'a' 2a").expect("05 80 29 00");
    fixture.client(proxy).send("05 01 80 01 'b' 2a").expect("05 80 29").expectEnd();
    assertThat(proxy.handshakes().get(1).outcome()).contains(Outcome.AUTH_FAILURE);
  }

  @Test
  void blamesTheClientAndFreesTheMethodWhenTheClientLeaves() throws Exception {
    CompletableFuture<IOException> thrown = new CompletableFuture<>();
    ProxyServer proxy =
        withMethod(
            client -> {
              try {
                return client.read(4).length == 4;
              } catch (IOException e) {
                thrown.complete(e);
                throw e;
              }
            });
    fixture.client(proxy).send("05 01 80 01").halfClose().expect("05 80").expectEnd();
    assertThat(thrown.get(30, TimeUnit.SECONDS)).hasMessageContaining("in the middle of a message");
    assertThat(only(proxy).problem().orElseThrow().field()).isEqualTo("method 0x80");
  }

  @Test
  void aMethodThatBlocksHoldsUpNobodyElse() throws Exception {
    CountDownLatch release = new CountDownLatch(1);
    ProxyServer proxy =
        withMethod(client -> client.read(1)[0] == 0 || release.await(30, TimeUnit.SECONDS));
    List<RawClient> blocked = new ArrayList<>();
    for (int i = 0; i < 16; i++) {
      blocked.add(fixture.client(proxy).send("05 01 80 01" + CONNECT_ECHO).expect("05 80"));
    }
    granted(fixture.client(proxy).send("05 01 80 00" + CONNECT_ECHO).expect("05 80"));
    release.countDown();
    for (RawClient client : blocked) {
      granted(client);
    }
  }

  @Test
  void recordsWhatAMethodThrowsAndCloses() throws IOException {
    IOException bug = new IOException("no such file");
    ProxyOption failing =
        SocksOptions.privateMethod(
            0x80,
            client -> {
              throw bug;
            });
    ProxyServer proxy = fixture.keep(ProxyServer.socks().with(failing).start());
    fixture.client(proxy).send("05 01 80").expect("05 80").expectEnd();
    assertThat(proxy.recording().errors()).containsExactly(bug);
  }

  @Test
  void givesUpOnAMethodThatHangs() throws IOException {
    CountDownLatch never = new CountDownLatch(1);
    ProxyServer proxy =
        fixture.keep(
            ProxyServer.builder("socks5://?handshake-time=3s")
                .with(SocksOptions.privateMethod(0x80, client -> never.await(60, TimeUnit.SECONDS)))
                .start());
    fixture.client(proxy).send("05 01 80").expect("05 80").expectEnd();
    assertThat(proxy.recording().errors()).singleElement().isInstanceOf(TimeoutException.class);
    never.countDown();
  }

  private ProxyServer withMethod(SocksMethod method) {
    return fixture.start(ProxyServer.socks().with(SocksOptions.privateMethod(0x80, method)));
  }
}
