package io.sockpuppet.internal.protocol.trojan;

import io.sockpuppet.Bytes;
import io.sockpuppet.Protocol;
import io.sockpuppet.internal.config.ProxyConfig;
import io.sockpuppet.internal.config.Setting;
import io.sockpuppet.internal.dial.Hop;
import io.sockpuppet.internal.dial.Tunneler;
import io.sockpuppet.internal.module.Capability;
import io.sockpuppet.internal.module.Dialect;
import io.sockpuppet.internal.module.LoginForm;
import io.sockpuppet.internal.protocol.Callbacks;
import io.sockpuppet.internal.protocol.ProtocolModule;
import io.sockpuppet.internal.protocol.ProtocolServer;
import io.sockpuppet.internal.protocol.ProxyContext;
import io.sockpuppet.internal.protocol.Session;
import io.sockpuppet.internal.relay.AnswerSource;
import io.sockpuppet.internal.text.Percent;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code trojan://password@}. It runs over TLS. */
public final class TrojanModule implements ProtocolModule {
  @Override
  public List<Dialect> dialects() {
    return List.of(Dialect.of(Protocol.TROJAN, Capability.LOGIN, Capability.DATAGRAMS));
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(AnswerSource.SETTING);
  }

  @Override
  public LoginForm loginForm() {
    return LoginForm.PASSWORD;
  }

  @Override
  public List<String> implies() {
    return List.of("tls");
  }

  @Override
  public List<Bytes> passwords(ProxyConfig config) {
    String userInfo = config.uri().userInfo();
    return userInfo == null ? List.of() : List.of(Percent.decode(userInfo));
  }

  @Override
  public Tunneler client(Hop hop) {
    return TrojanClient.of(hop.uri());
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
