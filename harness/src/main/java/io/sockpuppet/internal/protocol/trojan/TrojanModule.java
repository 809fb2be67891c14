package io.sockpuppet.internal.protocol.trojan;

import io.sockpuppet.Protocol;
import io.sockpuppet.internal.config.Setting;
import io.sockpuppet.internal.protocol.Callbacks;
import io.sockpuppet.internal.protocol.ProtocolModule;
import io.sockpuppet.internal.protocol.ProtocolServer;
import io.sockpuppet.internal.protocol.ProxyContext;
import io.sockpuppet.internal.protocol.Session;
import io.sockpuppet.internal.relay.AnswerSource;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** {@code trojan://password@}. The scheme puts TLS under it. */
public final class TrojanModule implements ProtocolModule {
  @Override
  public Set<Protocol> protocols() {
    return EnumSet.of(Protocol.TROJAN);
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(AnswerSource.SETTING);
  }

  @Override
  public boolean readsUserInfo() {
    return true;
  }

  @Override
  public ProtocolServer create(ProxyContext context) {
    if (context.settings().find(Callbacks.CREDENTIALS) != null) {
      throw new IllegalArgumentException(
          "a Trojan client sends only a hash, which a callback cannot check; give the proxy its passwords");
    }
    Passwords passwords = Passwords.of(context.config());
    return new ProtocolServer() {
      @Override
      public void serve(Session session) {
        session.whenClientSpeaks(
            () -> new TrojanHandshake(session.begin(Protocol.TROJAN), passwords).start());
      }

      @Override
      public @Nullable String userInfo() {
        return passwords.userInfo();
      }
    };
  }
}
