package io.sockpuppet.junit.internal.assertions;

import io.sockpuppet.AddressType;
import io.sockpuppet.Target;
import io.sockpuppet.internal.sibling.Hosts;
import io.sockpuppet.internal.sibling.Secrets;
import io.sockpuppet.internal.sibling.Text;
import io.sockpuppet.recording.Handshake;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Compares what a client asked for with what a test expects. */
public final class TargetChecks {
  private static final Pattern HOST_AND_PORT =
      Pattern.compile("(?:\\[([^\\]]+)\\]|([^:\\[\\]]+))(?::(\\d{1,5}))?");
  private static final String RESOLVED = ": it resolved the name itself.";

  private TargetChecks() {}

  /** A test's {@code host}, {@code host:port} or {@code [ipv6]:port}. */
  public record Wanted(String text, String host, int port) {
    private static final int ANY_PORT = -1;

    public static Wanted parse(String text) {
      Matcher matcher = HOST_AND_PORT.matcher(text);
      if (!matcher.matches()) {
        throw new IllegalArgumentException(
            "Expected host, host:port or [IPv6]:port, but got " + Text.quote(text));
      }
      return new Wanted(
          text,
          matcher.group(1) != null ? matcher.group(1) : matcher.group(2),
          matcher.group(3) == null ? ANY_PORT : Integer.parseInt(matcher.group(3)));
    }

    public boolean matches(Target target) {
      return (port == ANY_PORT || port == target.port()) && Hosts.same(Target.of(host, 0), target);
    }

    /** A host that is named inside a tunnel has port 0 if it leaves the usual one out. */
    boolean matchesNamed(Target named) {
      return matches(named.port() == 0 ? Target.of(named.host(), Math.max(0, port)) : named);
    }

    boolean matches(Handshake handshake) {
      return handshake.target().filter(this::matches).isPresent();
    }

    @Override
    public String toString() {
      return Text.escape(text);
    }
  }

  public static Verdict is(Target expected, Target found) {
    boolean resolved =
        !Hosts.isAddress(expected) && Hosts.isAddress(found) && expected.port() == found.port();
    return Verdict.of(
        expected.port() == found.port() && Hosts.same(expected, found),
        () ->
            "Expected the client to ask for "
                + expected
                + ", but it asked for "
                + found
                + (resolved ? RESOLVED : "."));
  }

  public static Verdict hasType(AddressType expected, Target found) {
    return Verdict.of(found.type() == expected, () -> wrongType(expected, found));
  }

  static String wrongType(AddressType expected, Target found) {
    String sent =
        found.type() == AddressType.DOMAIN && Hosts.isAddress(found)
            ? "the address " + Text.escape(found.host()) + " as text"
            : "the " + noun(found.type()) + " " + Text.escape(Secrets.requestTarget(found.host()));
    return "Expected the client to send "
        + aType(expected)
        + ", but it sent "
        + sent
        + (expected == AddressType.DOMAIN ? RESOLVED : ".");
  }

  public static String aType(AddressType type) {
    return (type == AddressType.DOMAIN ? "a " : "an ") + noun(type);
  }

  private static String noun(AddressType type) {
    return switch (type) {
      case IPV4 -> "IPv4 address";
      case IPV6 -> "IPv6 address";
      case DOMAIN -> "domain name";
    };
  }
}
