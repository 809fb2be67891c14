package io.sockpuppet.internal.protocol.shadowsocks;

import static io.sockpuppet.internal.protocol.shadowsocks.SpecPeer.ADDRESS;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Direction;
import io.sockpuppet.Fault;
import io.sockpuppet.Fixture;
import io.sockpuppet.Origin;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.option.ShadowsocksOptions;
import io.sockpuppet.recording.Datagram;
import io.sockpuppet.testing.Hex;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The UDP port. */
class DatagramTest {
  private static final String SESSION = "11 22 33 44 55 66 77 88";

  @RegisterExtension final Fixture fixture = new Fixture();
  private final Origin origin = Origin.echo();

  static List<Capture> withPackets() {
    return Capture.withPackets();
  }

  @ParameterizedTest
  @MethodSource("withPackets")
  void relaysAnotherImplementationsPacketAndDropsItsReplay(Capture capture) throws Exception {
    ProxyServer proxy =
        start(
            ProxyServer.shadowsocks(capture.method(), capture.password())
                .option("udp-answer-from", "name")
                .with(ShadowsocksOptions.clock(capture.clock())));
    DatagramSocket client = socket();

    send(client, proxy, capture.bytes("packet"));
    assertThat(receive(client)).hasSameSizeAs(capture.bytes("reply"));
    send(client, proxy, capture.bytes("packet"));

    List<Datagram> seen = Fixture.await(proxy, r -> r.datagrams().size() >= 3).datagrams();
    assertThat(seen.get(0).target()).contains(Capture.TARGET);
    assertThat(seen.get(0).payload().kept().utf8()).isEqualTo("ping");
    assertThat(seen.get(0).clientBytes().toByteArray()).isEqualTo(capture.bytes("packet"));
    // A method without a salt cannot tell a replay from a second packet that is the same.
    assertThat(seen.get(2).dropReason().filter(reason -> reason.startsWith("replay")).isPresent())
        .isEqualTo(capture.key().method().saltSize() > 0);
  }

  @Test
  void aSessionFollowsItsClientToANewAddress() throws Exception {
    ProxyServer proxy = start2022();
    DatagramSocket first = socket();
    DatagramSocket second = socket();

    send(first, proxy, packet2022(0, 0, "one"));
    byte[] one = open2022(receive(first));
    send(second, proxy, packet2022(1, 0, "two"));
    byte[] two = open2022(receive(second));

    assertThat(Hex.of(two))
        .startsWith(Hex.of(Arrays.copyOf(one, 8)) + " 00 00 00 00 00 00 00 01 01");
    assertThat(two).endsWith(Hex.bytes(SESSION + "00 00" + originAddress() + "'two'"));
  }

  @Test
  void answersADatagramToANameFromAnAddressAndRecordsTheName() throws Exception {
    ProxyServer proxy = start(ProxyServer.builder("ss://none:@"));
    DatagramSocket client = socket();

    send(client, proxy, Hex.bytes(ADDRESS + "'ping'"));

    assertThat(receive(client)).isEqualTo(Hex.bytes(originAddress() + "'ping'"));
    assertThat(proxy.datagrams())
        .hasSize(2)
        .allMatch(d -> d.target().orElseThrow().equals(Capture.TARGET));
  }

  @Test
  void answersADatagramToARoutedAddressFromThatAddress() throws Exception {
    ProxyServer proxy = start(ProxyServer.builder("ss://none:@").route("127.0.0.9", Origin.echo()));
    DatagramSocket client = socket();

    send(client, proxy, Hex.bytes("01 7f000009 0035 'ping'"));

    assertThat(receive(client)).isEqualTo(Hex.bytes("01 7f000009 0035 'ping'"));
  }

  @Test
  void aPacketWithAWrongTimeDoesNotUseUpItsId() throws Exception {
    ProxyServer proxy = start2022();
    DatagramSocket client = socket();
    send(client, proxy, packet2022(9, 0, "opens"));
    receive(client);

    send(client, proxy, packet2022(5, -3600, "stale"));
    send(client, proxy, packet2022(5, 0, "late"));

    assertThat(open2022(receive(client))).endsWith(Hex.bytes("'late'"));
    assertThat(proxy.datagrams().get(2).dropReason().orElseThrow())
        .contains("s behind the proxy's clock");
  }

  @Test
  void aDuplicateGoingDownIsTheSameSealedPacket() throws Exception {
    ProxyServer proxy = start2022();
    proxy.inject(Fault.parse("udp-duplicate direction=down"));
    DatagramSocket client = socket();

    send(client, proxy, packet2022(0, 0, "twice"));

    assertThat(receive(client)).isEqualTo(receive(client));
  }

  @Test
  void anIdleAssociationEndsAndMakesRoomForAnother() throws Exception {
    ProxyServer proxy =
        start(ProxyServer.builder("ss://none:@?udp-associations=1&idle-time=100ms"));
    // An answer might come after the association has ended, so the test waits for none.
    send(socket(), proxy, Hex.bytes("01 7f000001 %04x 'first'".formatted(socket().getLocalPort())));
    Fixture.await(proxy, r -> r.relayedDatagramCount(Direction.UP) == 1);

    // A silent connection that is opened later is closed later, by the same limit.
    fixture.client(proxy).expectEnd();
    fixture.client(proxy).expectEnd();
    DatagramSocket target = socket();
    send(socket(), proxy, Hex.bytes("01 7f000001 %04x 'second'".formatted(target.getLocalPort())));

    assertThat(receive(target)).isEqualTo(Hex.bytes("'second'"));
  }

  @Test
  void aResetForgetsSessionsAndUpListensAgain() throws Exception {
    ProxyServer proxy = start2022();
    DatagramSocket client = socket();

    for (Runnable between : List.<Runnable>of(proxy::reset, proxy::down, () -> {})) {
      proxy.up();
      send(client, proxy, packet2022(0, 0, "again"));
      assertThat(open2022(receive(client))).endsWith(Hex.bytes("'again'"));
      between.run();
    }
  }

  @Test
  void aBadPacketIsDroppedWithItsReason() throws Exception {
    ProxyServer proxy = start(ProxyServer.builder("ss://aes-128-gcm:secret@?udp-associations=0"));
    DatagramSocket client = socket();

    send(client, proxy, new byte[5]);
    send(client, proxy, SpecPeer.of2017(SpecPeer.salt(1)).seal("09 00").take());
    send(client, proxy, SpecPeer.of2017(SpecPeer.salt(2)).seal("01 7f").take());
    send(client, proxy, SpecPeer.of2017(SpecPeer.salt(3)).seal(ADDRESS).take());

    assertThat(Fixture.await(proxy, r -> r.datagrams().size() == 4).datagrams())
        .map(datagram -> datagram.dropReason().orElseThrow())
        .satisfiesExactly(
            reason -> assertThat(reason).contains("has 5 bytes, but its cipher alone takes 32"),
            reason -> assertThat(reason).contains("the address type is 9"),
            reason -> assertThat(reason).contains("ends inside the IPv4 address"),
            reason -> assertThat(reason).contains("option udp-associations"));
  }

  @Test
  void aPacketWithoutOneTimeAuthIsDroppedWhereThatIsDemanded() throws Exception {
    ProxyServer proxy = start(ProxyServer.shadowsocks("rc4-md5!", "secret"));

    send(socket(), proxy, Capture.of("rc4-md5", false).bytes("packet"));

    assertThat(
            Fixture.await(proxy, r -> !r.datagrams().isEmpty())
                .datagrams()
                .get(0)
                .dropReason()
                .orElseThrow())
        .contains("no one-time auth");
  }

  @Test
  void udpCanBeSwitchedOff() throws Exception {
    ProxyServer proxy =
        start(ProxyServer.shadowsocks("aes-128-gcm", "secret").with(ShadowsocksOptions.udp(false)));

    send(socket(), proxy, Capture.of("aes-128-gcm", false).bytes("packet"));

    assertThat(proxy.datagrams()).isEmpty();
  }

  private ProxyServer start(ProxyServer.Builder builder) {
    return fixture.start(builder.route("api.test", origin));
  }

  /** The address of the origin for api.test, as a packet has it. */
  private String originAddress() {
    return "01 7f000001 %04x ".formatted(origin.address().getPort());
  }

  private ProxyServer start2022() {
    return start(ProxyServer.shadowsocks(SpecPeer.METHOD_2022, SpecPeer.KEY_2022));
  }

  private DatagramSocket socket() throws IOException {
    DatagramSocket socket = fixture.keep(new DatagramSocket(new InetSocketAddress("127.0.0.1", 0)));
    socket.setSoTimeout((int) RawClient.DEADLINE.toMillis());
    return socket;
  }

  private static void send(DatagramSocket socket, ProxyServer proxy, byte[] packet)
      throws IOException {
    socket.send(new DatagramPacket(packet, packet.length, proxy.address()));
  }

  private static byte[] receive(DatagramSocket socket) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[2048], 2048);
    socket.receive(packet);
    return Arrays.copyOf(packet.getData(), packet.getLength());
  }

  private static byte[] packet2022(long id, long secondsOff, String text) throws Exception {
    byte[] header = Hex.bytes(SESSION + "%016x".formatted(id));
    long time = Instant.now().getEpochSecond() + secondsOff;
    byte[] body = Hex.bytes("00 %016x 00 01 ff %s '%s'".formatted(time, ADDRESS, text));
    return Hex.bytes(Hex.of(aes(Cipher.ENCRYPT_MODE, header)) + Hex.of(crypt(true, header, body)));
  }

  /** The separate header and the body. */
  private static byte[] open2022(byte[] packet) throws Exception {
    byte[] header = aes(Cipher.DECRYPT_MODE, Arrays.copyOf(packet, 16));
    return Hex.bytes(
        Hex.of(header)
            + Hex.of(crypt(false, header, Arrays.copyOfRange(packet, 16, packet.length))));
  }

  private static byte[] crypt(boolean seal, byte[] header, byte[] body) {
    return SpecPeer.of2022(Arrays.copyOf(header, 8))
        .crypt(seal, Arrays.copyOfRange(header, 4, 16), body);
  }

  private static byte[] aes(int mode, byte[] block) throws Exception {
    Cipher cipher = Cipher.getInstance("AES/ECB/NoPadding");
    cipher.init(mode, new SecretKeySpec(Base64.getDecoder().decode(SpecPeer.KEY_2022), "AES"));
    return cipher.doFinal(block);
  }
}
