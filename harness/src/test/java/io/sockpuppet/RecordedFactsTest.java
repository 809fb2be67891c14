package io.sockpuppet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Datagram;
import io.sockpuppet.recording.FaultCount;
import io.sockpuppet.recording.Message;
import io.sockpuppet.testing.Hex;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Addresses, numbers and times in the record, held against what the client itself knows. */
class RecordedFactsTest {
  @RegisterExtension final Fixture fixture = new Fixture();

  @Test
  void aConnectionHasBothEndsOfTheClientsSocket() throws IOException {
    ProxyServer proxy = fixture.start("socks5://");

    RawClient client = fixture.greeted(proxy);

    Connection connection = proxy.connections().get(0);
    assertThat(connection.proxyAddress()).isEqualTo(client.socket().getRemoteSocketAddress());
    assertThat(connection.clientAddress()).isEqualTo(client.socket().getLocalSocketAddress());
  }

  @Test
  void messagesAreTimedFromTheAccept() throws IOException {
    ProxyServer proxy = fixture.start("socks5://", "delay for=50ms");
    long start = System.nanoTime();

    fixture.tunnel(proxy);

    List<Duration> times =
        proxy.connections().get(0).messages().stream().map(Message::elapsed).toList();
    assertThat(times).isSorted().noneMatch(Duration::isNegative);
    assertThat(times.get(times.size() - 1))
        .isBetween(Duration.ofMillis(50), Duration.ofNanos(System.nanoTime() - start));
  }

  @Test
  void aDatagramHasItsNumberAssociationAddressesAndTime() throws IOException {
    ProxyServer proxy = fixture.start("socks5://");
    fixture.greeted(proxy);
    RawClient control =
        fixture.greeted(proxy).send("05 03 00 01 00000000 0000").expect("05 00 00 01 7f000001");
    InetSocketAddress relay =
        new InetSocketAddress("127.0.0.1", ByteBuffer.wrap(control.read(2)).getChar());
    DatagramSocket socket = fixture.keep(new DatagramSocket(new InetSocketAddress("127.0.0.1", 0)));
    socket.setSoTimeout((int) RawClient.DEADLINE.toMillis());
    byte[] packet = Hex.bytes("0000 00 03 09 'echo.test' 0007 'hi'");
    Instant before = Instant.now();

    socket.send(new DatagramPacket(packet, packet.length, relay));
    socket.receive(new DatagramPacket(new byte[100], 100));

    assertThat(proxy.datagrams())
        .allSatisfy(
            datagram -> {
              assertThat(datagram.protocol()).isEqualTo(Protocol.SOCKS5);
              assertThat(datagram.connectionId()).isEqualTo(OptionalLong.of(2));
              assertThat(datagram.proxyAddress()).isEqualTo(relay);
              assertThat(datagram.clientAddress()).isEqualTo(socket.getLocalSocketAddress());
              // The wall clock may be corrected meanwhile.
              assertThat(datagram.receivedAt())
                  .isBetween(before.minusSeconds(60), Instant.now().plusSeconds(60));
            })
        .extracting(Datagram::id, Datagram::direction)
        .containsExactly(tuple(1L, Direction.UP), tuple(2L, Direction.DOWN));
  }

  @Test
  void aHandleFindsItsOwnCountAmongEqualFaults() throws IOException {
    ProxyServer proxy = fixture.start("socks5://");
    FaultHandle first = proxy.inject(Faults.refused());
    FaultHandle second = proxy.inject(Faults.refused());

    first.remove();
    fixture.greeted(proxy).send(Fixture.CONNECT_ECHO).expect("05 05");

    assertThat(first.fault()).isEqualTo(Faults.refused());
    assertThat(first.id()).isNotEqualTo(second.id());
    assertThat(proxy.recording().faults())
        .extracting(FaultCount::id, FaultCount::isRemoved, FaultCount::hits)
        .containsExactly(tuple(first.id(), true, 0L), tuple(second.id(), false, 1L));

    proxy.reset();
    assertThat(proxy.inject(Faults.refused()).id()).isNotIn(first.id(), second.id());
  }

  @Test
  void aVisitHasTheAddressThatItCameFrom() throws IOException {
    Origin origin = Origin.echo();
    fixture.start("socks5://").route("direct.test", origin);

    RawClient client = fixture.keep(RawClient.to(origin.address())).sendText("hi").expectText("hi");

    assertThat(origin.visits().get(0).peerAddress())
        .contains((InetSocketAddress) client.socket().getLocalSocketAddress());
  }
}
