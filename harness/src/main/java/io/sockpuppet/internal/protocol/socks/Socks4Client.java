package io.sockpuppet.internal.protocol.socks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.util.concurrent.Future;
import io.sockpuppet.AddressType;
import io.sockpuppet.Bytes;
import io.sockpuppet.Outcome;
import io.sockpuppet.Target;
import io.sockpuppet.internal.config.User;
import io.sockpuppet.internal.dial.Tunneler;
import io.sockpuppet.internal.dial.UpstreamExchange;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.wire.Cursor;
import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/** SOCKS4 CONNECT for an IPv4 address, and SOCKS4a for a name. */
final class Socks4Client implements Tunneler {
  private static final int GRANTED = 90;
  private static final int REJECTED = 91;

  private final Bytes userId;

  Socks4Client(@Nullable User user) {
    userId = user == null ? Bytes.EMPTY : user.name();
    if (hasNul(userId)) {
      throw new IllegalArgumentException("a SOCKS4 user id cannot hold a zero byte");
    }
  }

  @Override
  public Future<?> open(Link link, Target target) {
    UpstreamExchange exchange = new UpstreamExchange(link, "SOCKS4");
    // 0.0.0.x says that a name follows, so such an address has to go as a name itself.
    boolean named = target.type() == AddressType.DOMAIN || target.host().startsWith("0.0.0.");
    if (target.type() == AddressType.IPV6
        || (target.type() == AddressType.DOMAIN && hasNul(target.hostBytes()))) {
      return exchange.refuse(
          Outcome.ADDRESS_NOT_SUPPORTED, "SOCKS4 cannot carry the target " + target);
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(new byte[] {4, 1, (byte) (target.port() >> 8), (byte) target.port()});
    out.writeBytes(named ? new byte[] {0, 0, 0, 1} : target.hostBytes().toByteArray());
    out.writeBytes(userId.toByteArray());
    out.write(0);
    if (named) {
      out.writeBytes(
          target.type() == AddressType.DOMAIN
              ? target.hostBytes().toByteArray()
              : target.host().getBytes(UTF_8));
      out.write(0);
    }
    return exchange.ask(
        out.toByteArray(),
        Socks4Client::readReply,
        code -> {
          if (code == GRANTED) {
            exchange.succeed();
          } else if (code == REJECTED) {
            exchange.refuse(
                Outcome.GENERAL_FAILURE, "it answered reply 91 (rejected or failed) for " + target);
          } else {
            exchange.fail(
                "it answered reply "
                    + code
                    + (code == 92 || code == 93 ? ": it does not accept the user id" : ""));
          }
        });
  }

  private static int readReply(Cursor in) {
    in.expect(0, "version");
    int code = in.u8("code");
    in.array(6, "bound address");
    return code;
  }

  private static boolean hasNul(Bytes bytes) {
    return bytes.utf8().indexOf(0) >= 0;
  }
}
