package io.sockpuppet.internal.protocol.socks;

import io.sockpuppet.Protocol;
import io.sockpuppet.internal.config.Setting;
import io.sockpuppet.internal.config.User;
import io.sockpuppet.internal.protocol.ProtocolModule;
import io.sockpuppet.internal.protocol.ProtocolServer;
import io.sockpuppet.internal.protocol.ProxyContext;
import io.sockpuppet.internal.protocol.Reply;
import io.sockpuppet.internal.protocol.Session;
import io.sockpuppet.internal.wire.Flaw;
import java.util.List;
import java.util.Set;

/** SOCKS, in one version or both. */
public record SocksModule(Set<Protocol> protocols) implements ProtocolModule {
  @Override
  public List<Setting<?>> settings() {
    return SocksSettings.of(protocols);
  }

  @Override
  public ProtocolServer create(ProxyContext context) {
    for (User user : context.config().users()) {
      if (protocols.contains(Protocol.SOCKS5)
          && Math.max(user.name().size(), user.password().size()) > 255) {
        throw new IllegalArgumentException(
            "SOCKS5 user names and passwords have at most 255 bytes, so the user \""
                + user
                + "\" could never log in");
      }
    }
    for (User user : context.usersConfinedTo(Protocol.SOCKS4)) {
      if (user.name().isEmpty() || user.name().utf8().indexOf(0) >= 0) {
        throw new IllegalArgumentException(
            "SOCKS4 sends only a user id, which ends at its first NUL and must not be empty, so the user \""
                + user
                + "\" could never log in");
      }
    }
    Tor tor = context.settings().get(SocksSettings.TOR) ? new Tor(context) : null;
    return new Server(protocols, new Methods(context), new SocksCommands(context, tor));
  }

  private record Server(Set<Protocol> sniffed, Methods methods, SocksCommands commands)
      implements ProtocolServer {
    @Override
    public void serve(Session session) {
      if (session.link().firstByte() == 4) {
        new Socks4Handshake(session.begin(Protocol.SOCKS4), methods, commands).start();
      } else {
        new Socks5Handshake(session.begin(Protocol.SOCKS5), methods, commands).start();
      }
    }

    @Override
    public Reply refuseStranger(Flaw flaw) {
      return sniffed.contains(Protocol.SOCKS5)
          ? Socks5Replies.noMethod()
          : Socks4Replies.malformed();
    }

    @Override
    public void reset() {
      commands.reset();
    }
  }
}
