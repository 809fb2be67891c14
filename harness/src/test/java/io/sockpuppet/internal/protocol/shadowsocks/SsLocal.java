package io.sockpuppet.internal.protocol.shadowsocks;

import static org.assertj.core.api.Assertions.assertThat;

import io.sockpuppet.ProxyServer;
import io.sockpuppet.testing.Hex;
import io.sockpuppet.testing.Ports;
import io.sockpuppet.testing.Program;
import io.sockpuppet.testing.Programs;
import io.sockpuppet.testing.RawClient;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;

/** shadowsocks-libev's client, aimed at a proxy. Tests reach it over SOCKS5. */
final class SsLocal implements AutoCloseable {
  private static final String ECHO = "03 09 'echo.test' 00 07";

  private final InetSocketAddress address = new InetSocketAddress("127.0.0.1", Ports.free());
  private final DatagramSocket udp;
  private final Program program;

  SsLocal(ProxyServer proxy, String method, String password) throws IOException {
    String path = Programs.require("ss-local", "shadowsocks-libev");
    udp = new DatagramSocket(0, address.getAddress());
    udp.setSoTimeout((int) RawClient.DEADLINE.toMillis());
    program =
        Program.start(
            path,
            "-s",
            "127.0.0.1",
            "-p",
            "" + proxy.port(),
            "-b",
            "127.0.0.1",
            "-l",
            "" + address.getPort(),
            "-m",
            method,
            "-k",
            password,
            "-u");
    awaitReady();
  }

  /** Every method of shadowsocks-libev. */
  static List<String> methods() {
    return List.of(
        "aes-128-gcm",
        "aes-192-gcm",
        "aes-256-gcm",
        "chacha20-ietf-poly1305",
        "xchacha20-ietf-poly1305",
        "rc4-md5",
        "aes-128-cfb",
        "aes-192-cfb",
        "aes-256-cfb",
        "aes-128-ctr",
        "aes-192-ctr",
        "aes-256-ctr",
        "camellia-128-cfb",
        "camellia-192-cfb",
        "camellia-256-cfb",
        "bf-cfb",
        "salsa20",
        "chacha20",
        "chacha20-ietf");
  }

  /** Opens a tunnel to echo.test. ss-local grants it before it has asked the proxy. */
  RawClient tunnel() throws IOException {
    RawClient client =
        RawClient.to(address).send("05 01 00").expect("05 00").send("05 01 00" + ECHO);
    assertThat(client.expect("05 00 00 01").read(6)).hasSize(6);
    return client;
  }

  void sendDatagram(String text) throws IOException {
    byte[] packet = Hex.bytes("00 00 00" + ECHO + "'" + text + "'");
    udp.send(new DatagramPacket(packet, packet.length, address));
  }

  void expectDatagram(String text) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[2048], 2048);
    udp.receive(packet);
    // The answer is from the origin's address, on whichever port that has.
    assertThat(Arrays.copyOf(packet.getData(), 8)).isEqualTo(Hex.bytes("00 00 00 01 7f000001"));
    assertThat(Arrays.copyOfRange(packet.getData(), 10, packet.getLength()))
        .isEqualTo(Hex.bytes("'" + text + "'"));
  }

  Program program() {
    return program;
  }

  @Override
  public void close() {
    program.close();
    udp.close();
  }

  /** It prints the line after opening its TCP port, but before opening its UDP port. */
  private void awaitReady() throws IOException {
    program.awaitOutput("udprelay enabled");
    // It answers only from its main loop, which starts when both ports are open.
    try (RawClient probe = RawClient.to(address)) {
      probe.send("05 01 00").expect("05 00");
    }
  }
}
