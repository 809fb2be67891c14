package io.sockpuppet.internal.protocol.shadowsocks;

import io.sockpuppet.Protocol;
import io.sockpuppet.internal.config.CoreSettings;
import io.sockpuppet.internal.config.Setting;
import io.sockpuppet.internal.protocol.Callbacks;
import io.sockpuppet.internal.protocol.ProtocolModule;
import io.sockpuppet.internal.protocol.ProtocolServer;
import io.sockpuppet.internal.protocol.ProxyContext;
import io.sockpuppet.internal.protocol.shadowsocks.fault.ClockSkew;
import io.sockpuppet.internal.relay.AnswerSource;
import io.sockpuppet.internal.text.Units;
import io.sockpuppet.spi.ShadowsocksCipher;
import java.time.Clock;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** {@code ss://}: Shadowsocks in any edition, over TCP and UDP. */
public final class ShadowsocksModule implements ProtocolModule {
  public static final Setting<KeyText> KEY = Setting.repeatable("key", KeyText::parseNamed);
  public static final Setting<Boolean> UDP = CoreSettings.flag("udp", true);
  public static final Setting<ShadowsocksCipher> CIPHER = Setting.javaOnly("cipher", null);
  public static final Setting<Clock> CLOCK = Setting.javaOnly("timestamp-clock", Clock.systemUTC());

  static final Setting<Duration> CLOCK_OFFSET =
      Setting.of("clock-offset", ClockSkew::signedDuration, Duration.ZERO);

  /**
   * The header's chunk may be filled with payload, so the usual limit on a handshake is too low.
   */
  static final Setting<Integer> REQUEST_SIZE =
      Setting.of("request-size", text -> Units.size(text, 1, 1 << 20), 68 << 10);

  @Override
  public Set<Protocol> protocols() {
    return EnumSet.of(Protocol.SHADOWSOCKS);
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(KEY, UDP, AnswerSource.SETTING, CIPHER, CLOCK, CLOCK_OFFSET, REQUEST_SIZE);
  }

  @Override
  public boolean readsUserInfo() {
    return true;
  }

  @Override
  public ProtocolServer create(ProxyContext context) {
    if (context.settings().find(Callbacks.CREDENTIALS) != null) {
      throw new IllegalArgumentException(
          "a Shadowsocks client sends no credentials for a callback to check; give the proxy its keys");
    }
    return new ShadowsocksServer(context, new Keyring(context.config()));
  }
}
