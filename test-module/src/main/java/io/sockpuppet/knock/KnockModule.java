package io.sockpuppet.knock;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.config.ListenerUri;
import io.sockpuppet.internal.config.ProxyConfig;
import io.sockpuppet.internal.config.Setting;
import io.sockpuppet.internal.dial.Hop;
import io.sockpuppet.internal.dial.Tunneler;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.module.Capability;
import io.sockpuppet.internal.module.Dialect;
import io.sockpuppet.internal.module.LoginForm;
import io.sockpuppet.internal.protocol.ProtocolModule;
import io.sockpuppet.internal.protocol.ProtocolServer;
import io.sockpuppet.internal.protocol.ProxyContext;
import io.sockpuppet.internal.text.Percent;
import java.util.List;

/**
 * {@code knock://password@}.
 *
 * <pre>
 * client: password LF, the target as in SOCKS5
 * proxy:  "+" welcome LF, or "-" outcome LF
 * </pre>
 */
final class KnockModule implements ProtocolModule {
  static final Dialect KNOCK = Dialect.named("Knock", Capability.REPLY);

  private static final Setting<String> WELCOME = Setting.of("welcome", text -> text, "come in");

  @Override
  public List<Dialect> dialects() {
    return List.of(KNOCK);
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(WELCOME);
  }

  @Override
  public LoginForm loginForm() {
    return LoginForm.PASSWORD;
  }

  @Override
  public List<Bytes> passwords(ProxyConfig config) {
    return List.of(passwordOf(config.uri()));
  }

  @Override
  public List<FaultKind> faults() {
    return List.of(Shout.KIND);
  }

  @Override
  public ProtocolServer create(ProxyContext context) {
    return new KnockServer(passwordOf(context.config().uri()), context.settings().get(WELCOME));
  }

  @Override
  public Tunneler client(Hop hop) {
    return new KnockClient(passwordOf(hop.uri()));
  }

  private static Bytes passwordOf(ListenerUri uri) {
    if (uri.userInfo() == null) {
      throw new IllegalArgumentException("expected knock://password@");
    }
    return Percent.decode(uri.userInfo());
  }
}
