package io.sockpuppet.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.Bytes;
import io.sockpuppet.Direction;
import io.sockpuppet.FaultHandle;
import io.sockpuppet.Faults;
import io.sockpuppet.Fixture;
import io.sockpuppet.ProxyServer;
import io.sockpuppet.recording.Recording;
import io.sockpuppet.testing.Hex;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatagramFaultTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  /** One association with echo.test:7. */
  private final class Association {
    final ProxyServer proxy;
    final DatagramSocket socket =
        fixture.keep(new DatagramSocket(0, InetAddress.getByName("127.0.0.1")));
    final byte[] header;
    final RawClient control;

    Association(Speaker speaker, String... faults) throws IOException {
      this(speaker, fixture.start(speaker.uri + "?udp-answer-from=name", faults));
    }

    Association(String... faults) throws IOException {
      this(Speaker.SOCKS5, faults);
    }

    Association(Speaker speaker, ProxyServer proxy) throws IOException {
      this.proxy = proxy;
      boolean socks = speaker == Speaker.SOCKS5;
      header = Hex.bytes((socks ? "00 00 00" : "") + "03 09 'echo.test' 00 07");
      control = socks ? fixture.greeted(proxy).send("05 03 00 01 00 00 00 00 00 00") : null;
      int port =
          socks
              ? ByteBuffer.wrap(control.expect("05 00 00 01 7f 00 00 01").read(2)).getShort()
                  & 0xffff
              : proxy.port();
      socket.connect(new InetSocketAddress("127.0.0.1", port));
      socket.setSoTimeout((int) RawClient.DEADLINE.toMillis());
    }

    Association send(byte[] payload) throws IOException {
      byte[] packet =
          ByteBuffer.allocate(header.length + payload.length).put(header).put(payload).array();
      socket.send(new DatagramPacket(packet, packet.length));
      return this;
    }

    /** Sends each character as a datagram. */
    Association send(String each) throws IOException {
      for (byte one : each.getBytes(UTF_8)) {
        send(new byte[] {one});
      }
      return this;
    }

    byte[] receive() throws IOException {
      DatagramPacket packet = new DatagramPacket(new byte[2048], 2048);
      socket.receive(packet);
      assertThat(packet.getData()).startsWith(header);
      return Arrays.copyOfRange(packet.getData(), header.length, packet.getLength());
    }

    String receive(int count) throws IOException {
      StringBuilder all = new StringBuilder();
      for (int i = 0; i < count; i++) {
        all.append(new String(receive(), UTF_8));
      }
      return all.toString();
    }

    /** Sends datagrams one by one, and marks those that were dropped on the way up. */
    String losses(int count) throws IOException {
      for (int i = 1; i <= count; i++) {
        int sent = i;
        send("a");
        if (sent % 50 == 0 || sent == count) {
          Fixture.await(
              proxy,
              r ->
                  r.relayedDatagramCount(Direction.UP) + r.droppedDatagramCount(Direction.UP)
                      == sent);
        }
      }
      return proxy.datagrams().stream()
          .filter(datagram -> datagram.direction() == Direction.UP)
          .map(datagram -> datagram.isRelayed() ? "." : "x")
          .collect(Collectors.joining());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "udp-loss every=3 direction=up, 1234567, 12457",
    "udp-loss every=3 direction=down, 1234567, 12457",
    "udp-loss every=3, 12345678, 1257",
    "udp-loss every=4 burst=2 direction=up, 1234567, 12367",
    "udp-loss skip=1 times=2 direction=up, 1234, 14",
    "udp-duplicate direction=up, 12, 1122",
    "udp-duplicate direction=down every=2, 123, 1223",
    "udp-reorder direction=up for=1h, 1234, 2143",
    "udp-reorder direction=down every=3 for=1h, 12345, 12435",
    "udp-reorder for=1h, 1234, 241"
  })
  void theClientGetsBackWhatTheFaultLeaves(String fault, String sent, String received)
      throws IOException {
    for (Speaker speaker : List.of(Speaker.SOCKS5, Speaker.SHADOWSOCKS)) {
      assertThat(new Association(speaker, fault).send(sent).receive(received.length()))
          .isEqualTo(received);
    }
  }

  @Test
  void everyIsCountedForEachAssociation() throws IOException {
    Association first = new Association("udp-loss every=2 direction=up");
    Association second = new Association(Speaker.SOCKS5, first.proxy);

    assertThat(first.send("a").receive(1)).isEqualTo("a");
    assertThat(second.send("123").receive(2)).isEqualTo("13");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"udp-loss rate=0.3", "udp-loss rate=0.3 burst=3", "udp-loss probability=0.3"})
  void theSameSeedLosesTheSameDatagrams(String fault) throws IOException {
    String losses = new Association(fault + " seed=7").losses(500);

    assertThat(new Association(fault + " seed=7").losses(500)).isEqualTo(losses);
    assertThat(new Association(fault).losses(500)).isNotEqualTo(losses);
    assertThat(losses.replace(".", "").length()).isBetween(100, 200);
  }

  @Test
  void lossesComeInBursts() throws IOException {
    assertThat(new Association("udp-loss rate=0.3 burst=3").losses(100))
        .contains("xxx")
        .matches("(\\.|xxx)*x{0,2}");
  }

  @Test
  void aFaultTakesHoldOfALiveAssociationAndLetsGo() throws IOException {
    Association association = new Association();
    assertThat(association.send("a").receive(1)).isEqualTo("a");

    FaultHandle loss = association.proxy.inject(Faults.udpLoss(1));
    association.send("b");
    Recording recording =
        Fixture.await(association.proxy, r -> r.droppedDatagramCount(Direction.UP) == 1);
    loss.remove();

    assertThat(association.send("c").receive(1)).isEqualTo("c");
    assertThat(recording.datagrams().get(2).faults()).containsExactly("udp-loss rate=1");
    assertThat(recording.connections().get(0).faults()).containsExactly("udp-loss rate=1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "udp-delay for=20ms",
        "udp-delay for=50ms jitter=10ms direction=up",
        "udp-reorder for=40ms"
      })
  void aLoneDatagramIsLateButComes(String fault) throws IOException {
    Association association = new Association(fault);
    long start = System.nanoTime();

    assertThat(association.send("a").receive(1)).isEqualTo("a");

    assertThat(Seen.since(start)).isGreaterThanOrEqualTo(Duration.ofMillis(40));
  }

  @Test
  void aDelayedDatagramHoldsUpNoOther() throws IOException {
    assertThat(new Association("udp-delay for=1h times=1").send("123").receive(2)).isEqualTo("23");
  }

  @Test
  void whatIsHeldIsBoundedAndTheRecordSaysWhy() throws IOException {
    Association association = new Association("udp-delay for=1h");

    for (int i = 0; i < 150; i++) {
      int sent = i + 1;
      association.send(new byte[60_000]);
      Fixture.await(
          association.proxy,
          r -> r.relayedDatagramCount(Direction.UP) + r.droppedDatagramCount(Direction.UP) == sent);
    }

    assertThat(association.proxy.recording().relayedDatagramCount(Direction.UP))
        .isBetween(100L, 140L);
    assertThat(association.proxy.datagrams().get(149).dropReason())
        .contains("too many datagrams are being held back already");
  }

  @Test
  void whatIsOnRecordAsRelayedIsSentWhenTheAssociationEnds() throws IOException {
    Association association = new Association("udp-delay for=1h");
    DatagramSocket origin = fixture.keep(new DatagramSocket(0, InetAddress.getByName("127.0.0.1")));
    origin.setSoTimeout((int) RawClient.DEADLINE.toMillis());
    association.proxy.route("echo.test", (InetSocketAddress) origin.getLocalSocketAddress());
    association.send("a");
    Fixture.await(association.proxy, r -> r.relayedDatagramCount(Direction.UP) == 1);

    association.control.close();

    DatagramPacket packet = new DatagramPacket(new byte[1], 1);
    origin.receive(packet);
    assertThat(packet.getData()).containsExactly('a');
  }

  @Test
  void corruptionFlipsOneBitEachWayAndIsNotInTheRecordOfWhatArrived() throws IOException {
    Association association = new Association("udp-corrupt");

    assertThat(BitSet.valueOf(association.send(new byte[50]).receive()).cardinality()).isEqualTo(2);
    assertThat(association.send(new byte[0]).receive()).isEmpty();
    assertThat(association.proxy.datagrams().get(0).payload().kept())
        .isEqualTo(Bytes.of(new byte[50]));
  }

  @Test
  void theMtuDropsOnlyWhatIsLarger() throws IOException {
    Association association = new Association("udp-mtu size=100");

    assertThat(association.send(new byte[101]).send(new byte[100]).receive()).hasSize(100);
    assertThat(association.proxy.datagrams().get(0).dropReason()).contains("larger than 100 bytes");
  }
}
