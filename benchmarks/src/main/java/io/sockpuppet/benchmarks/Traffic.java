package io.sockpuppet.benchmarks;

import io.sockpuppet.testing.Programs;
import java.io.IOException;
import java.net.DatagramSocket;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;

/**
 * Bytes and datagrams a second. Each proxy has its own process; the client and the site share this
 * one.
 */
final class Traffic {
  private static final ByteBuffer BUFFER = ByteBuffer.allocateDirect(256 << 10);
  private static final int DATAGRAMS = 50_000;
  private static final int IN_FLIGHT = 32;

  private Traffic() {}

  static void bulk() throws Exception {
    try (Site site = Site.source(1);
        Peer ours = Peer.sockpuppet(Programs.java(), "socks5://");
        Peer dante = Peer.dante()) {
      new Race("SOCKS5 download on one connection, MB/s")
          .enter("Sockpuppet", () -> rate(Socks.connect(ours.port(), site.port()), 2L << 30))
          .enter("Dante", () -> rate(Socks.connect(dante.port(), site.port()), 2L << 30))
          .enter("no proxy", () -> rate(Socks.open(site.port()), 2L << 30))
          .run(2, 7);
    }
  }

  static void shadowsocks() throws Exception {
    shadowsocks("aes-256-gcm", Programs.java(), "");
    String jdk25 = System.getenv("JDK25_HOME");
    if (jdk25 == null) {
      System.err.println("Set JDK25_HOME to measure chacha20-ietf-poly1305 on JDK 25.");
    } else {
      shadowsocks("chacha20-ietf-poly1305", Path.of(jdk25, "bin", "java").toString(), " on JDK 25");
    }
  }

  static void udp() throws Exception {
    try (DatagramChannel echo = Site.udpEcho();
        Peer ours = Peer.sockpuppet(Programs.java(), "socks5://");
        Peer dante = Peer.dante()) {
      int port = echo.socket().getLocalPort();
      new Race("UDP echoes of 512 bytes with none lost, per second")
          .enter("Sockpuppet", () -> echoRate(ours, port))
          .enter("Dante", () -> echoRate(dante, port))
          .run(3, 7);
    }
  }

  private static void shadowsocks(String method, String java, String where) throws Exception {
    try (Site site = Site.source(1);
        Peer ours = Peer.sockpuppetShadowsocks(java, method);
        Peer theirs = Peer.ssServer(method);
        Peer toOurs = Peer.ssLocal(method, ours);
        Peer toTheirs = Peer.ssLocal(method, theirs)) {
      new Race("`ss-local` download, " + method + ", MB/s")
          .enter(
              "Sockpuppet" + where, () -> rate(Socks.connect(toOurs.port(), site.port()), 1L << 30))
          .enter("`ss-server`", () -> rate(Socks.connect(toTheirs.port(), site.port()), 1L << 30))
          .run(2, 7);
    }
  }

  static double rate(SocketChannel channel, long bytes) throws IOException {
    try (channel) {
      long start = System.nanoTime();
      Site.download(channel, BUFFER, bytes);
      return bytes / 1e6 / Race.secondsSince(start);
    }
  }

  /** A lost datagram is never replaced, so a loss ends the run with a timeout. */
  private static double echoRate(Peer proxy, int echoPort) throws IOException {
    try (SocketChannel control = Socks.open(proxy.port());
        DatagramSocket socket = new DatagramSocket(0, Socks.LOOPBACK)) {
      socket.connect(Socks.LOOPBACK, Socks.request(control, 3, socket.getLocalPort()));
      socket.setSoTimeout(10_000);
      byte[] packet =
          ByteBuffer.allocate(10 + 512)
              .put(new byte[] {0, 0, 0, 1, 127, 0, 0, 1})
              .putShort((short) echoPort)
              .array();
      java.net.DatagramPacket out = new java.net.DatagramPacket(packet, packet.length);
      java.net.DatagramPacket in = new java.net.DatagramPacket(new byte[2048], 2048);
      long start = System.nanoTime();
      for (int i = 0; i < DATAGRAMS + IN_FLIGHT; i++) {
        if (i >= IN_FLIGHT) {
          socket.receive(in);
        }
        if (i < DATAGRAMS) {
          socket.send(out);
        }
      }
      return DATAGRAMS / Race.secondsSince(start);
    }
  }
}
