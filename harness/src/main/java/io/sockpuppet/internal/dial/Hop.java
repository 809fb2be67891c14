package io.sockpuppet.internal.dial;

import io.sockpuppet.internal.config.ListenerUri;
import io.sockpuppet.internal.config.User;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An upstream proxy's URI, for the clients of its protocol and transports.
 *
 * @param written as the user wrote it
 * @param uri with its plugin turned into scheme words
 * @param options those of the query, by name
 */
public record Hop(
    ListenerUri written, ListenerUri uri, SocketAddress address, Map<String, String> options) {
  /** Whether it is on a Unix socket, whose address is the URI's path. */
  public boolean isUnix() {
    return address instanceof UnixDomainSocketAddress;
  }

  /** The name that it goes by. */
  public String host() {
    return isUnix() ? "localhost" : uri.host();
  }

  /** The URI's login, for a protocol that has users. */
  public @Nullable User user() {
    return uri.userInfo() == null ? null : User.ofUserInfo(uri.userInfo());
  }

  /** The scheme alone, since the rest may hold a password. */
  @Override
  public String toString() {
    return uri.toString();
  }
}
