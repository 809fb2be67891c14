package io.sockpuppet.internal.protocol.shadowsocks;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Fixture;
import io.sockpuppet.Outcome;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** SIP022 wants a request's salt and header in one write. */
class OneWriteTest {
  private static final String URI =
      "://" + SpecPeer.METHOD_2022 + ":" + SpecPeer.KEY_2022 + "@127.0.0.1:0";
  private static final String HEADER = "03 09 'echo.test' 0007 0000 'ping'";

  @RegisterExtension final Fixture fixture = new Fixture();

  /** The salt has 16 bytes, and the fixed-length header 27. */
  @ParameterizedTest
  @ValueSource(ints = {1, 16, 43})
  void servesARequestThatIsSplitButNotesIt(int first) throws IOException {
    ProxyServer proxy = fixture.start("ss" + URI);
    sendInTwo(proxy, request(HEADER), first);

    assertThat(violations(proxy))
        .containsExactly(
            "the salt and the header must be sent in one write (SIP022, section 3.1.4), but the"
                + " first write had "
                + first
                + " of their 78 bytes");
  }

  @Test
  void letsTheNetworkCutALongHeader() throws IOException {
    ProxyServer proxy = fixture.start("ss" + URI);
    sendInTwo(proxy, request(HEADER + "00".repeat(5000)), 536);

    assertThat(violations(proxy)).isEmpty();
  }

  @Test
  void letsThe2017EditionSplit() throws IOException {
    ProxyServer proxy = fixture.start("ss://aes-128-gcm:secret@");
    sendInTwo(proxy, SpecPeer.of2017(SpecPeer.salt(1)).chunk("03 09 'echo.test' 0007").take(), 16);

    assertThat(violations(proxy)).isEmpty();
  }

  @Test
  void doesNotBlameTheClientForAFaultOfAProxyInFront() throws IOException {
    ProxyServer proxy = fixture.start("ss" + URI);
    ProxyServer front =
        fixture.start("tcp://?target=127.0.0.1:" + proxy.port(), "slice size=8 gap=5ms");
    fixture.client(front).send(request(HEADER));

    assertThat(violations(proxy)).isEmpty();
  }

  @Test
  void doesNotBlameTheClientForHowAPluginFramesItsWrite() throws IOException {
    ProxyServer proxy = fixture.start("ss+obfs-http" + URI);
    byte[] request = request(HEADER);
    RawClient client =
        fixture
            .client(proxy)
            .sendText(
                "GET / HTTP/1.1\r\nHost: a.test\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n\r\n")
            .send(Arrays.copyOf(request, 16));
    Fixture.await(proxy, r -> r.handshakeCount() == 1);
    client.send(Arrays.copyOfRange(request, 16, request.length));

    assertThat(violations(proxy)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"slice size=1", "delay for=1ms at=accept", "split size=1"})
  void findsNothingWrongWithOneWriteUnderItsOwnFaults(String fault) throws IOException {
    ProxyServer proxy = fixture.start("ss" + URI, fault);
    fixture.client(proxy).send(request(HEADER));

    assertThat(violations(proxy)).isEmpty();
  }

  private static byte[] request(String header) {
    return SpecPeer.of2022(SpecPeer.salt(1))
        .request2022(Instant.now().getEpochSecond(), header)
        .take();
  }

  private void sendInTwo(ProxyServer proxy, byte[] request, int first) throws IOException {
    RawClient client = fixture.client(proxy).send(Arrays.copyOf(request, first));
    Fixture.await(proxy, r -> r.handshakeCount() == 1);
    client.send(Arrays.copyOfRange(request, first, request.length));
  }

  private static List<String> violations(ProxyServer proxy) {
    Fixture.await(proxy, r -> r.handshakes().stream().anyMatch(h -> h.outcome().isPresent()));
    assertThat(Fixture.only(proxy).outcome()).contains(Outcome.SUCCEEDED);
    return Fixture.only(proxy).violations();
  }
}
