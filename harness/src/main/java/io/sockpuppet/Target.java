package io.sockpuppet;

import io.sockpuppet.internal.secret.Masker;
import io.sockpuppet.internal.text.Addresses;
import io.sockpuppet.internal.text.Text;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** A host and port that a client asked for, as the client wrote them. */
public final class Target {
  private final AddressType type;
  private final Bytes hostBytes;
  private final int port;
  private final String host;

  private Target(AddressType type, Bytes hostBytes, int port) {
    this.type = type;
    this.hostBytes = hostBytes;
    this.port = port;
    this.host =
        type == AddressType.DOMAIN ? hostBytes.utf8() : Addresses.format(hostBytes.toByteArray());
  }

  /** A target from its wire form: four bytes, sixteen bytes, or the bytes of a name. */
  public static Target of(AddressType type, Bytes hostBytes, int port) {
    if (port < 0 || port > 65535) {
      throw new IllegalArgumentException("A port is from 0 to 65535, but got " + port);
    }
    if (type != AddressType.DOMAIN && hostBytes.size() != (type == AddressType.IPV4 ? 4 : 16)) {
      throw new IllegalArgumentException(hostBytes.size() + " bytes are no " + type + " address");
    }
    return new Target(type, hostBytes, port);
  }

  /** An IP address if the host spells one, and otherwise a name. Nothing is looked up. */
  public static Target of(String host, int port) {
    byte[] ip = Addresses.parseIp(host);
    return ip == null ? of(AddressType.DOMAIN, Bytes.ofUtf8(host), port) : ofIp(ip, port);
  }

  /** The address's IP address, or its name if it is unresolved. */
  public static Target of(InetSocketAddress address) {
    return address.isUnresolved()
        ? of(address.getHostString(), address.getPort())
        : ofIp(address.getAddress().getAddress(), address.getPort());
  }

  private static Target ofIp(byte[] ip, int port) {
    return of(ip.length == 4 ? AddressType.IPV4 : AddressType.IPV6, Bytes.of(ip), port);
  }

  /** How the host was written. */
  public AddressType type() {
    return type;
  }

  /** The name as UTF-8, or the address in its usual form; IPv6 as in RFC 5952, without brackets. */
  public String host() {
    return host;
  }

  /** The bytes of the name, or of the address. */
  public Bytes hostBytes() {
    return hostBytes;
  }

  /** The port. */
  public int port() {
    return port;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Target that
        && type == that.type
        && port == that.port
        && hostBytes.equals(that.hostBytes);
  }

  @Override
  public int hashCode() {
    return hostBytes.hashCode() * 31 + port;
  }

  /**
   * {@code host:port}, with brackets around IPv6 and control characters escaped. If a client has
   * put a login or a query into the name, that is masked.
   */
  @Override
  public String toString() {
    String shown = type == AddressType.DOMAIN ? Text.escape(Masker.BY_PLACE.url(host)) : host;
    return (type == AddressType.IPV6 ? "[" + shown + "]" : shown) + ":" + port;
  }
}
