package io.sockpuppet.internal.protocol;

import io.sockpuppet.Bytes;
import io.sockpuppet.Protocol;
import io.sockpuppet.internal.config.ProxyConfig;
import io.sockpuppet.internal.protocol.shadowsocks.KeyText;
import io.sockpuppet.internal.protocol.shadowsocks.ShadowsocksModule;
import io.sockpuppet.internal.text.Percent;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Every password and key that a proxy was given, for the recording to mask and the judge to look
 * for.
 */
public final class ConfiguredPasswords {
  private ConfiguredPasswords() {}

  public static List<Bytes> of(ProxyConfig config, Set<Protocol> protocols) {
    List<Bytes> passwords = new ArrayList<>();
    config.users().forEach(user -> passwords.add(user.password()));
    String userInfo = config.uri().userInfo();
    if (protocols.contains(Protocol.SHADOWSOCKS)) {
      List<KeyText> keys = new ArrayList<>(config.settings().all(ShadowsocksModule.KEY));
      if (userInfo != null) {
        keys.add(KeyText.ofUserInfo(userInfo));
      }
      for (KeyText key : keys) {
        passwords.add(key.password());
        if (key.method().startsWith("2022")) {
          // Identity keys stand before the user's own, with colons between them.
          Stream.of(key.password().utf8().split(":", -1))
              .map(Bytes::ofUtf8)
              .forEach(passwords::add);
        }
      }
    } else if (protocols.contains(Protocol.TROJAN) && userInfo != null) {
      passwords.add(Percent.decode(userInfo));
    }
    return passwords;
  }
}
