package io.sockpuppet.internal.protocol.socks;

import io.netty.util.concurrent.Future;
import io.sockpuppet.Outcome;
import io.sockpuppet.Target;
import io.sockpuppet.internal.config.User;
import io.sockpuppet.internal.dial.Tunneler;
import io.sockpuppet.internal.dial.UpstreamExchange;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.wire.Cursor;
import io.sockpuppet.internal.wire.SocksAddress;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** CONNECT as in RFC 1928, with RFC 1929's password if the upstream wants it. */
final class Socks5Client implements Tunneler {
  /** By reply code, from 1. */
  private static final List<Outcome> REFUSALS =
      List.of(
          Outcome.GENERAL_FAILURE,
          Outcome.NOT_ALLOWED,
          Outcome.NETWORK_UNREACHABLE,
          Outcome.HOST_UNREACHABLE,
          Outcome.REFUSED,
          Outcome.TTL_EXPIRED,
          Outcome.COMMAND_NOT_SUPPORTED,
          Outcome.ADDRESS_NOT_SUPPORTED);

  private final byte @Nullable [] credentials;

  Socks5Client(@Nullable User user) {
    credentials = user == null ? null : encode(user);
  }

  @Override
  public Future<?> open(Link link, Target target) {
    UpstreamExchange exchange = new UpstreamExchange(link, "SOCKS5");
    if (target.hostBytes().size() > 255) {
      return exchange.refuse(
          Outcome.ADDRESS_NOT_SUPPORTED, "SOCKS5 carries no name longer than 255 bytes");
    }
    return exchange.ask(
        credentials == null ? new byte[] {5, 1, 0} : new byte[] {5, 2, 0, 2},
        Socks5Client::readCode,
        method -> {
          if (method == 0) {
            request(exchange, target);
          } else if (method == 2 && credentials != null) {
            // Servers differ on the version in this answer, so only the status is looked at.
            exchange.ask(
                credentials,
                in -> in.u16("status") & 0xff,
                status -> {
                  if (status == 0) {
                    request(exchange, target);
                  } else {
                    exchange.fail("it rejected the user name and password");
                  }
                });
          } else if (method == 0xff) {
            exchange.fail(
                "it takes no method that was offered"
                    + (credentials == null ? "; it may want a user name and password" : ""));
          } else {
            exchange.fail("it chose method " + method + ", which was not offered");
          }
        });
  }

  private static void request(UpstreamExchange exchange, Target target) {
    exchange.ask(
        SocksAddress.write(new byte[] {5, 1, 0}, target, new byte[0]),
        Socks5Client::readReply,
        code -> {
          if (code == 0) {
            exchange.succeed();
          } else {
            Outcome outcome =
                code <= REFUSALS.size() ? REFUSALS.get(code - 1) : Outcome.GENERAL_FAILURE;
            exchange.refuse(
                outcome, "it answered reply " + code + " (" + outcome.label() + ") for " + target);
          }
        });
  }

  private static int readCode(Cursor in) {
    in.expect(5, "version");
    return in.u8("code");
  }

  /** A refusal counts from its code on: some servers send no proper address behind it. */
  private static int readReply(Cursor in) {
    int code = readCode(in);
    if (code == 0) {
      in.u8("reserved");
      SocksAddress.read(in);
    }
    return code;
  }

  private static byte[] encode(User user) {
    byte[] name = user.name().toByteArray();
    byte[] password = user.password().toByteArray();
    if (name.length > 255 || password.length > 255) {
      throw new IllegalArgumentException("a SOCKS5 user name or password has at most 255 bytes");
    }
    return ByteBuffer.allocate(3 + name.length + password.length)
        .put((byte) 1)
        .put((byte) name.length)
        .put(name)
        .put((byte) password.length)
        .put(password)
        .array();
  }
}
