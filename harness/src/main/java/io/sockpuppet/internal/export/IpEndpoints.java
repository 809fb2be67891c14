package io.sockpuppet.internal.export;

import io.sockpuppet.internal.text.Addresses;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The two ends of a conversation, and the IP packets between them (RFC 791, RFC 8200). */
record IpEndpoints(InetAddress client, int clientPort, InetAddress proxy, int proxyPort) {
  static final int TCP = 6;
  static final int UDP = 17;

  /** A Unix socket has no IP address, so loopback stands in, with a port made from the number. */
  static IpEndpoints of(SocketAddress client, SocketAddress proxy, long number) {
    if (client instanceof InetSocketAddress from
        && proxy instanceof InetSocketAddress to
        && !from.isUnresolved()
        && !to.isUnresolved()) {
      InetAddress own = to.getAddress();
      boolean v4 = from.getAddress() instanceof Inet4Address;
      if (own.isAnyLocalAddress() || v4 != (own instanceof Inet4Address)) {
        own = v4 ? Addresses.LOOPBACK : Addresses.LOOPBACK_V6;
      }
      return new IpEndpoints(from.getAddress(), from.getPort(), own, to.getPort());
    }
    return new IpEndpoints(
        Addresses.LOOPBACK, 49153 + (int) (number % 16383), Addresses.LOOPBACK, 49152);
  }

  /** The same ends with another port, unless that would make them one and the same. */
  IpEndpoints withProxyPort(int port) {
    return port == clientPort ? this : new IpEndpoints(client, clientPort, proxy, port);
  }

  /** A TCP or UDP header with its first two fields, the ports, filled in. */
  ByteBuffer start(boolean byClient, int size) {
    return ByteBuffer.allocate(size)
        .putShort((short) (byClient ? clientPort : proxyPort))
        .putShort((short) (byClient ? proxyPort : clientPort));
  }

  /** Fills in the checksum of a segment that had this length, and puts an IP header before it. */
  byte[] packet(boolean byClient, int protocol, byte[] segment, int length) {
    byte[] from = (byClient ? client : proxy).getAddress();
    byte[] to = (byClient ? proxy : client).getAddress();
    short checksum = checksum(sum(from) + sum(to) + protocol + length + sum(segment));
    // In UDP, zero would mean that there is no checksum.
    ByteBuffer.wrap(segment)
        .putShort(protocol == TCP ? 16 : 6, protocol == UDP && checksum == 0 ? -1 : checksum);
    ByteBuffer out = ByteBuffer.allocate((from.length == 4 ? 20 : 40) + segment.length);
    if (from.length == 4) {
      out.putShort((short) 0x4500).putShort((short) (20 + length)).putInt(0x4000);
      out.put((byte) 64).put((byte) protocol).putShort((short) 0).put(from).put(to);
      out.putShort(10, checksum(sum(Arrays.copyOf(out.array(), 20))));
    } else {
      out.putInt(6 << 28).putShort((short) length).put((byte) protocol).put((byte) 64);
      out.put(from).put(to);
    }
    return out.put(segment).array();
  }

  private static long sum(byte[] bytes) {
    long sum = 0;
    for (int i = 0; i < bytes.length; i++) {
      sum += (bytes[i] & 0xffL) << (i % 2 == 0 ? 8 : 0);
    }
    return sum;
  }

  /** RFC 1071. */
  private static short checksum(long sum) {
    long folded = sum;
    while (folded > 0xffff) {
      folded = (folded & 0xffff) + (folded >> 16);
    }
    return (short) ~folded;
  }
}
