package io.sockpuppet.internal.sibling;

import io.sockpuppet.Target;
import io.sockpuppet.internal.text.Addresses;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Compares, reads and writes hosts and addresses, without asking a resolver. */
public final class Hosts {
  /** 127.0.0.1, whichever family the JVM prefers. */
  public static final InetAddress LOOPBACK = Addresses.LOOPBACK;

  private Hosts() {}

  /** A text that is equal for all spellings of one host. */
  public static String key(Target target) {
    return io.sockpuppet.internal.text.Hosts.key(target);
  }

  /** Whether the two have the same host, whatever their ports. */
  public static boolean same(Target one, Target other) {
    return io.sockpuppet.internal.text.Hosts.same(one, other);
  }

  /** Whether the host is an IP address, even one that is disguised as a name. */
  public static boolean isAddress(Target target) {
    return io.sockpuppet.internal.text.Hosts.isAddress(target);
  }

  /** Why the host is no proper name, or null if it is one. */
  public static @Nullable String flaw(Target target) {
    return io.sockpuppet.internal.text.Hosts.flaw(target);
  }

  /** {@code host:port} for an IP socket, the path for a Unix one. */
  public static String format(SocketAddress address) {
    return Addresses.format(address);
  }

  /** The address that an IP literal stands for, if the text is one. */
  public static Optional<InetAddress> parseIp(String text) {
    return Optional.ofNullable(Addresses.parseIp(text)).map(Addresses::inet);
  }

  /** Reads {@code host:port} or {@code [v6]:port}. A name stays unresolved. */
  public static InetSocketAddress parseHostPort(String text) {
    return Addresses.parseHostPort(text);
  }

  /** Reads a port, from 0 to 65535. */
  public static int parsePort(String text) {
    return Addresses.parsePort(text);
  }
}
