package io.sockpuppet.internal.text;

import io.sockpuppet.AddressType;
import io.sockpuppet.Target;
import java.net.InetAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Says when two hosts are the same, and what a client has put into a field for a host name. */
public final class Hosts {
  /** Compiled only when a target is judged, which a proxy that only serves never does. */
  private static final class Forms {
    /** No top-level domain is a number, so resolvers take 127.1 and 0x7f000001 for addresses. */
    static final Pattern NUMERIC =
        Pattern.compile("(?i)(?:(?:0x\\p{XDigit}+|\\d+)\\.){0,3}(?:0x\\p{XDigit}+|\\d+)\\.?");

    /** What {@code InetAddress} and {@code InetSocketAddress} print around an address. */
    static final Pattern PRINTED =
        Pattern.compile("(?s)(?:.*/)?(?:\\[([^\\]%]*+)[^\\]]*+\\]|([^%:]*+))(?::\\d++)?");
  }

  private Hosts() {}

  /**
   * A text that is equal for the same host: a name in any letter case, with or without a final dot,
   * or an address however it is spelt.
   */
  public static String key(Target target) {
    InetAddress ip = HostPattern.ipOf(target);
    return ip == null ? HostPattern.nameOf(target) : Addresses.format(ip.getAddress());
  }

  /** Whether the two have the same host, whatever their ports. */
  public static boolean same(Target one, Target other) {
    return key(one).equals(key(other));
  }

  /** Whether the host is an IP address, even one that is disguised as a name. */
  public static boolean isAddress(Target target) {
    if (target.type() != AddressType.DOMAIN) {
      return true;
    }
    String text = target.host().trim();
    Matcher printed = Forms.PRINTED.matcher(text);
    if (printed.matches()) {
      String bare = printed.group(printed.group(1) != null ? 1 : 2);
      if (Forms.NUMERIC.matcher(bare).matches() || Addresses.parseIp(bare) != null) {
        return true;
      }
    }
    return isIpv6(text.substring(text.lastIndexOf('/') + 1));
  }

  /**
   * Why the text in a name's field can be no host, or null if it can. An address that is spelt out
   * there is common, and passes.
   */
  public static @Nullable String flaw(Target target) {
    if (target.type() != AddressType.DOMAIN) {
      return null;
    }
    String name = target.host();
    if (name.indexOf(0) >= 0) {
      return "the host name holds a NUL, but RFC 1928 ends it by its length alone";
    }
    if (name.startsWith("[")) {
      return "the host name is in brackets, which belong to a URI and not to SOCKS";
    }
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c <= ' ' || c == 0x7f || "/\\@?#<>\"[]".indexOf(c) >= 0) {
        return "the host name holds " + Text.quote(String.valueOf(c)) + ", which no name has";
      }
    }
    return name.indexOf(':') >= 0 && !isIpv6(name)
        ? "the host name holds a colon, but the port has a field of its own"
        : null;
  }

  /** With or without a zone, as in {@code fe80::1%eth0}. */
  private static boolean isIpv6(String text) {
    int zone = text.indexOf('%');
    return text.indexOf(':') >= 0
        && Addresses.parseIp(zone < 0 ? text : text.substring(0, zone)) != null;
  }
}
