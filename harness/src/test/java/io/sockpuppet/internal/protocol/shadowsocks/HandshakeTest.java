package io.sockpuppet.internal.protocol.shadowsocks;

import static io.sockpuppet.internal.protocol.shadowsocks.SpecPeer.ADDRESS;
import static io.sockpuppet.internal.protocol.shadowsocks.SpecPeer.salt;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Command;
import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.Outcome;
import io.sockpuppet.Protocol;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.internal.config.CoreSettings;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Method;
import io.sockpuppet.option.ShadowsocksOptions;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.recording.Problem;
import io.sockpuppet.testing.Hex;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Streams of the 2017 edition and of stream ciphers, as literal bytes. */
class HandshakeTest {
  private static final String URI = "ss://aes-128-gcm:secret@";

  @RegisterExtension final Fixture fixture = new Fixture();

  static List<Capture> all() {
    return Capture.all();
  }

  @ParameterizedTest
  @MethodSource("all")
  void relaysWhatAnotherImplementationSent(Capture capture) throws Exception {
    ServerSocket origin = fixture.server();
    ProxyServer proxy =
        fixture.start(
            ProxyServer.shadowsocks(capture.method(), capture.password())
                .with(ShadowsocksOptions.clock(capture.clock()))
                .with(
                    CoreSettings.RANDOM.to(
                        salt -> ByteBuffer.wrap(capture.bytes("response")).get(salt)))
                .route("api.test", (InetSocketAddress) origin.getLocalSocketAddress()));

    RawClient client = fixture.client(proxy).send(capture.bytes("request")).halfClose();
    RawClient served = fixture.keep(new RawClient(origin.accept()));

    served.expectText("hello, world").expectEnd().sendText("sunny");
    byte[] response = capture.bytes("response");
    int secondChunk =
        " today".length() + (capture.key().method() instanceof Method.Authenticated ? 34 : 0);
    client.expect(Hex.of(Arrays.copyOf(response, response.length - secondChunk)));
    served.sendText(" today").close();
    assertThat(client.readToEnd()).hasSize(secondChunk);
    assertThat(Fixture.closed(proxy).payloadUp().kept().utf8()).isEqualTo("hello, world");
  }

  @Test
  void recordsTheSaltAndThePayloadInTheHeadersChunk() throws Exception {
    ProxyServer proxy = start(URI);
    byte[] request = SpecPeer.of2017(salt(1)).chunk(ADDRESS + "'hello'").take();

    expectEcho(fixture.client(proxy).send(request), "hello");

    Handshake handshake = Fixture.only(proxy);
    assertThat(handshake.command()).contains(Command.CONNECT);
    assertThat(handshake.clientBytes().toByteArray()).isEqualTo(request);
    assertThat(handshake.details())
        .isEqualTo(
            Map.of(
                "ss.method",
                "aes-128-gcm",
                "ss.salt",
                Hex.of(salt(1)),
                "ss.payload-with-header",
                "true",
                "ss.header-payload",
                "5"));
  }

  @Test
  void aPayloadChunkInTheSameWriteCameWithTheHeaderToo() throws Exception {
    ProxyServer proxy = start(URI);

    expectEcho(
        fixture.client(proxy).send(SpecPeer.of2017(salt(1)).chunk(ADDRESS).chunk("'hello'").take()),
        "hello");

    assertThat(Fixture.only(proxy).details())
        .containsEntry("ss.payload-with-header", "true")
        .containsEntry("ss.header-payload", "0");
  }

  @Test
  void theAddressMayBeSpreadOverChunksAndArriveByteByByte() throws Exception {
    ProxyServer proxy = start(URI);
    RawClient client = fixture.client(proxy);

    for (byte b :
        SpecPeer.of2017(salt(1))
            .chunk("03")
            .chunk("08 'api.'")
            .chunk("'test' 00")
            .chunk("50 'hi'")
            .take()) {
      client.send(new byte[] {b});
      proxy.recording();
    }

    expectEcho(client, "hi");
  }

  @Test
  void theHeadersChunkMayBeFull() throws Exception {
    ProxyServer proxy = start(URI);

    fixture
        .client(proxy)
        .send(SpecPeer.of2017(salt(1)).chunk(ADDRESS + "00".repeat(0x3fff - 12)).take());

    Fixture.await(proxy, r -> r.connections().stream().anyMatch(c -> c.bytesDown() == 0x3fff - 12));
    assertThat(Fixture.only(proxy).outcome()).contains(Outcome.SUCCEEDED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"'POST '", "'HTTP/1.1 '", "16 03 01 00 a8 01 01", "'SSH-2.0' 0d 0a", "05 01 00"})
  void aSaltMayStartLikeAnotherProtocol(String prefix) throws Exception {
    ProxyServer proxy = start(URI);
    byte[] salt = ByteBuffer.wrap(salt(1)).put(Hex.bytes(prefix)).array();

    expectEcho(
        fixture.client(proxy).send(SpecPeer.of2017(salt).chunk(ADDRESS + "'hi'").take()), "hi");
    fixture.client(proxy).send(Arrays.copyOf(salt, 60)).expectEnd();

    assertThat(proxy.handshakes().get(0).details().get("ss.salt"))
        .startsWith(Hex.of(Hex.bytes(prefix)));
    assertThat(proxy.handshakes().get(1).problem().orElseThrow().kind())
        .isEqualTo(Problem.Kind.WRONG_KEY);
  }

  @Test
  void ofOverlappingConnectionsWithOneSaltExactlyOneIsServed() throws Exception {
    ProxyServer proxy = start(URI);
    byte[] request = SpecPeer.of2017(salt(1)).chunk(ADDRESS).take();
    List<RawClient> clients = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      clients.add(fixture.client(proxy).send(Arrays.copyOf(request, request.length - 1)));
    }

    for (RawClient client : clients) {
      client.send(new byte[] {request[request.length - 1]});
    }

    List<Handshake> all =
        Fixture.await(
                proxy, r -> r.handshakes().stream().filter(Handshake::isFinished).count() == 8)
            .handshakes();
    List<Handshake> served = all.stream().filter(h -> h.problem().isEmpty()).toList();
    assertThat(served).hasSize(1);
    assertThat(all.stream().flatMap(h -> h.problem().stream()).map(Object::toString))
        .containsOnly(
            "replay: the salt was used before, by connection "
                + served.get(0).connectionId()
                + " (salt, offset 0)");
  }

  @Test
  void aResponseSentBackAsARequestIsAReplay() throws Exception {
    ProxyServer proxy = start(URI);
    RawClient first =
        fixture.client(proxy).send(SpecPeer.of2017(salt(1)).chunk(ADDRESS + ADDRESS).take());

    fixture.client(proxy).send(first.read(16 + 18 + 12 + 16)).expectEnd();

    assertThat(proxy.handshakes().get(1).reason().orElseThrow())
        .endsWith("by the proxy's response on connection 1");
    assertThat(proxy.handshakes().get(1).problem().map(Problem::kind))
        .contains(Problem.Kind.REPLAY);
  }

  @Test
  void aResetForgetsTheSalts() throws Exception {
    ProxyServer proxy = start(URI);
    byte[] request = SpecPeer.of2017(salt(1)).chunk(ADDRESS + "'hi'").take();
    expectEcho(fixture.client(proxy).send(request), "hi");

    proxy.reset();

    expectEcho(fixture.client(proxy).send(request), "hi");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "aes-256-gcm | 05 01 00                                                 | SOCKS5",
        "aes-128-gcm | 04 01 00 50 00 00 00 01 'me' 00 'api.test' 00            | SOCKS4",
        "aes-256-gcm | 05 01 02 01 05 'alice' 07 'hunter2' 05 01 00 03 20 'a-long-name-that-fills-a-salt.te' 00 50 | SOCKS5",
        "aes-256-cfb | 04 01 00 50 7f 00 00 01 00                               | SOCKS4",
        "none        | 05 02 00 02                                              | SOCKS5"
      })
  void aSocksClientIsNamedAndClosed(String method, String greeting, Protocol protocol)
      throws Exception {
    ProxyServer proxy = start("ss://" + method + ":secret@");

    fixture.client(proxy).send(greeting).expectEnd();

    Handshake handshake = Fixture.only(proxy);
    assertThat(handshake.protocol()).isEqualTo(protocol);
    assertThat(handshake.problem().orElseThrow().kind()).isEqualTo(Problem.Kind.WRONG_PROTOCOL);
    assertThat(handshake.reason())
        .contains("the client speaks " + protocol + ", but this port speaks Shadowsocks");
    assertThat(handshake.clientBytes().toByteArray()).isEqualTo(Hex.bytes(greeting));
    assertThat(handshake.messages())
        .noneMatch(m -> m.maskedHex().contains(Hex.of(Hex.bytes("'hunter2'"))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"aes-256-gcm", "aes-128-ctr"})
  void anHttpClientGetsAReadableAnswer(String method) throws Exception {
    ProxyServer proxy = start("ss://" + method + ":secret@");

    RawClient client =
        fixture
            .client(proxy)
            .sendText("CONNECT api.test:443 HTTP/1.1\r\nHost: api.test:443\r\n\r\n");

    assertThat(new String(client.readToEnd(), UTF_8))
        .startsWith("HTTP/1.1 400")
        .contains("this port speaks Shadowsocks");
    assertThat(Fixture.only(proxy).protocol()).isEqualTo(Protocol.HTTP);
  }

  @Test
  void aTlsClientIsNamed() throws Exception {
    ProxyServer proxy = start(URI);
    SSLEngine engine = SSLContext.getDefault().createSSLEngine();
    engine.setUseClientMode(true);
    ByteBuffer hello = ByteBuffer.allocate(engine.getSession().getPacketBufferSize());
    engine.wrap(ByteBuffer.allocate(0), hello);

    fixture.client(proxy).send(Arrays.copyOf(hello.array(), hello.position())).expectEnd();

    assertThat(Fixture.only(proxy).reason())
        .contains("the client speaks TLS, but this port speaks Shadowsocks");
  }

  @Test
  void aBadRequestIsRecordedWithItsFieldAndOffset() throws Exception {
    byte[] damaged = SpecPeer.of2017(salt(3)).chunk(ADDRESS).take();
    damaged[40] ^= 1;

    assertThat(problem(URI, SpecPeer.of2017(salt(1)).chunk("07 00").take()))
        .startsWith("malformed: the address type is 7")
        .endsWith("(address type, offset 34)");
    assertThat(problem(URI, SpecPeer.of2017(salt(2)).seal("40 00").take()))
        .isEqualTo(
            "malformed: the chunk length is 16384, but must be at most 16383 (chunk length, offset 16)");
    assertThat(problem(URI, damaged))
        .startsWith("malformed: the key is right, but the chunk payload has a wrong tag");
    assertThat(problem(URI, Arrays.copyOf(damaged, 20)))
        .startsWith("truncated")
        .endsWith("(chunk length, offset 16)");
    assertThat(problem(URI + "?request-size=40", damaged))
        .startsWith("oversized")
        .contains("option request-size");
    assertThat(problem("ss://none:@", Hex.bytes("03 00")))
        .isEqualTo("malformed: the host name is empty (name length, offset 1)");
  }

  @Test
  void aClientThatStopsInsideItsSaltTimesOut() throws Exception {
    ProxyServer proxy = start(URI + "?handshake-time=50ms");

    fixture.early(proxy, Hex.bytes("aa bb")).expectEnd();

    assertThat(Fixture.only(proxy).problem().orElseThrow().toString())
        .startsWith("timed out")
        .endsWith("(salt, offset 0)");
  }

  @Test
  void streamCiphersNameAWrongKeyAndMissingOneTimeAuth() throws Exception {
    byte[] plain = Capture.of("aes-256-cfb", false).bytes("request");
    byte[] withAuth = Capture.of("aes-256-cfb!", false).bytes("request");
    byte[] damaged = withAuth.clone();
    damaged[30] ^= 1;

    assertThat(problem("ss://aes-256-cfb:other@", plain))
        .startsWith("wrong key: once decrypted, the address type is");
    assertThat(problem("ss://aes-256-cfb!:secret@", plain))
        .contains("no one-time auth, which aes-256-cfb! demands");
    assertThat(problem("ss://aes-256-cfb!:secret@", damaged))
        .endsWith("(one-time auth code, offset 28)");
    assertThat(
            problem("ss://aes-256-cfb:secret@", Capture.of("aes-256-gcm", false).bytes("request")))
        .contains("its method is aes-256-gcm rather than aes-256-cfb");
  }

  @ParameterizedTest
  @CsvSource({
    "damaged, malformed: the chunk payload has a wrong tag (byte 119",
    "cut, truncated: the stream ends inside a chunk payload"
  })
  void aStreamThatBreaksLaterIsResetAtBothEnds(String how, String problem) throws Exception {
    ServerSocket origin = fixture.server();
    ProxyServer proxy =
        start(URI).route("api.test", (InetSocketAddress) origin.getLocalSocketAddress());
    SpecPeer peer = SpecPeer.of2017(salt(1));
    RawClient client = fixture.client(proxy).send(peer.chunk(ADDRESS).chunk("'hello'").take());
    RawClient served = fixture.keep(new RawClient(origin.accept())).expectText("hello");
    byte[] chunk = peer.chunk("'world'").take();
    chunk[20] ^= 1;

    if (how.equals("cut")) {
      client.send(Arrays.copyOf(chunk, 25)).halfClose();
    } else {
      client.send(chunk);
    }

    client.expectReset();
    served.expectReset();
    assertThat(Fixture.only(proxy).problem().orElseThrow().toString()).startsWith(problem);
  }

  @Test
  void aRequestThatTheProxyItselfCutsShortIsNoMistakeOfTheClient() throws Exception {
    ProxyServer proxy = fixture.start("ss://aes-128-gcm:secret@");
    fixture.client(proxy).send(salt(1));
    Fixture.await(proxy, r -> r.handshakeCount() == 1);

    proxy.down();

    assertThat(Fixture.only(proxy).problem()).isEmpty();
    assertThat(Fixture.only(proxy).clientBytes().toByteArray()).isEqualTo(salt(1));
  }

  private ProxyServer start(String uri) {
    return fixture.start(ProxyServer.builder(uri).route("api.test", Origin.echo()));
  }

  private String problem(String uri, byte[] request) throws IOException {
    ProxyServer proxy = start(uri);
    fixture.client(proxy).send(request).halfClose().expectEnd();
    return Fixture.only(proxy).problem().orElseThrow().toString();
  }

  private static void expectEcho(RawClient client, String text) throws IOException {
    assertThat(SpecPeer.of2017(client.read(16)).readChunk(client)).isEqualTo(text);
  }
}
