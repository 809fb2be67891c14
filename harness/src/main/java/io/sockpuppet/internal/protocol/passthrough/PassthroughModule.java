package io.sockpuppet.internal.protocol.passthrough;

import io.sockpuppet.Protocol;
import io.sockpuppet.Target;
import io.sockpuppet.internal.config.ListenerUri;
import io.sockpuppet.internal.config.Setting;
import io.sockpuppet.internal.module.Capability;
import io.sockpuppet.internal.module.Dialect;
import io.sockpuppet.internal.protocol.ProtocolModule;
import io.sockpuppet.internal.protocol.ProtocolServer;
import io.sockpuppet.internal.protocol.ProxyContext;
import io.sockpuppet.internal.text.Addresses;
import java.util.List;
import java.util.Set;

/** {@code tcp://}, {@code udp://}, {@code tcp+udp://} and {@code sni://}. */
public final class PassthroughModule implements ProtocolModule {
  public static final Setting<Target> TARGET =
      Setting.of("target", text -> Target.of(Addresses.parseHostPort(text)), null);
  public static final Setting<Integer> TARGET_PORT =
      Setting.of("target-port", Addresses::parsePort, null);

  static final Dialect DIALECT = Dialect.of(Protocol.PASSTHROUGH, Capability.DATAGRAMS);

  private final boolean byName;

  /** The module for one of the words. */
  public PassthroughModule(String word) {
    this.byName = word.equals("sni");
  }

  @Override
  public List<Dialect> dialects() {
    return List.of(DIALECT);
  }

  @Override
  public List<Setting<?>> settings() {
    return byName ? List.of(TARGET, TARGET_PORT) : List.of(TARGET);
  }

  @Override
  public ProtocolServer create(ProxyContext context) {
    ListenerUri uri = context.config().uri();
    if (context.needsCredentials()) {
      throw new IllegalArgumentException(
          "a client of " + uri + " has no handshake in which to give credentials");
    }
    if (!byName && context.settings().find(TARGET) == null) {
      throw new IllegalArgumentException(
          "option target is missing, as in " + uri + "?target=db.test:5432");
    }
    boolean datagrams = uri.words().contains("udp");
    if (datagrams && !Set.of("tcp", "udp").containsAll(uri.words())) {
      throw new IllegalArgumentException("udp:// can be joined only with tcp, as tcp+udp://");
    }
    return new PassthroughServer(context, byName, byName || uri.words().contains("tcp"), datagrams);
  }
}
