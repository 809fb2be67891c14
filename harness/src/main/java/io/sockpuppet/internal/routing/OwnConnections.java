package io.sockpuppet.internal.routing;

import io.netty.channel.Channel;
import io.netty.util.concurrent.Future;
import io.sockpuppet.internal.net.Link;
import java.net.SocketAddress;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The open TCP connections that proxies of this JVM have made along their routes. A listener that
 * accepts one of them sees that proxy's writes, cut by its faults, and not the client's.
 */
public final class OwnConnections {
  private record SocketPair(SocketAddress near, SocketAddress far) {}

  private static final Set<SocketPair> OPEN = ConcurrentHashMap.newKeySet();

  private OwnConnections() {}

  /** Notes the connection, before whoever waits for it can write to it. */
  public static Future<Link> note(Future<Link> dialing) {
    return dialing.addListener(
        done -> {
          if (done.isSuccess()) {
            Channel channel = dialing.getNow().channel();
            SocketPair ends = new SocketPair(channel.localAddress(), channel.remoteAddress());
            OPEN.add(ends);
            channel.closeFuture().addListener(closed -> OPEN.remove(ends));
          }
        });
  }

  /** Whether a connection that a listener has accepted is one of them. */
  public static boolean includes(Channel accepted) {
    return OPEN.contains(new SocketPair(accepted.remoteAddress(), accepted.localAddress()));
  }
}
