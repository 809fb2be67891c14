package io.sockpuppet.internal.protocol.trojan;

import io.netty.util.concurrent.Future;
import io.sockpuppet.Bytes;
import io.sockpuppet.Outcome;
import io.sockpuppet.Target;
import io.sockpuppet.internal.config.ListenerUri;
import io.sockpuppet.internal.dial.Refusal;
import io.sockpuppet.internal.dial.Tunneler;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.text.Percent;

/** Trojan's client side. There is no reply, so a refusal shows only as a tunnel that closes. */
final class TrojanClient implements Tunneler {
  private final Bytes hash;

  private TrojanClient(Bytes hash) {
    this.hash = hash;
  }

  /** The client for an upstream's URI. Throws {@link IllegalArgumentException} with no password. */
  static Tunneler of(ListenerUri uri) {
    if (uri.userInfo() == null) {
      throw new IllegalArgumentException("expected trojan://password@host:port");
    }
    return new TrojanClient(Passwords.hash(Percent.decode(uri.userInfo())));
  }

  @Override
  public Future<?> open(Link link, Target target) {
    if (target.hostBytes().size() > 255) {
      return link.channel()
          .newFailedFuture(
              new Refusal(
                  Outcome.ADDRESS_NOT_SUPPORTED, "Trojan carries names of up to 255 bytes"));
    }
    link.send(new TrojanMessages.Ask(hash, TrojanMessages.CONNECT, target).write());
    return link.channel().newSucceededFuture();
  }
}
