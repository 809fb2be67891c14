package io.sockpuppet.option;

import static java.util.Objects.requireNonNull;

import io.sockpuppet.Bytes;
import io.sockpuppet.ProxyOption;
import io.sockpuppet.internal.protocol.shadowsocks.KeyText;
import io.sockpuppet.internal.protocol.shadowsocks.ShadowsocksModule;
import io.sockpuppet.spi.ShadowsocksCipher;
import java.time.Clock;

/** Options of a Shadowsocks proxy. */
public final class ShadowsocksOptions {
  private ShadowsocksOptions() {}

  /**
   * {@code key=name:method:password}: adds a key to the port, under any method but a stream cipher.
   * Its name is recorded as the user name. For a key under the proxy's own method, {@link
   * io.sockpuppet.ProxyServer.Builder#user} is enough.
   */
  public static ProxyOption key(String name, String method, String password) {
    return ShadowsocksModule.KEY.to(
        new KeyText(
            requireNonNull(name, "name"),
            requireNonNull(method, "method"),
            Bytes.ofUtf8(password)));
  }

  /** {@code udp}: whether the port takes datagrams too. By default it does. */
  public static ProxyOption udp(boolean enabled) {
    return ShadowsocksModule.UDP.to(enabled);
  }

  /**
   * Sets the clock by which the 2022 edition checks and writes timestamps. In text, {@code
   * clock-offset=-45s} shifts the system's clock.
   */
  public static ProxyOption clock(Clock clock) {
    return ShadowsocksModule.CLOCK.to(clock);
  }

  /** Lets this proxy use a cipher of your own as a method, by the cipher's name. */
  public static ProxyOption cipher(ShadowsocksCipher cipher) {
    return ShadowsocksModule.CIPHER.to(cipher);
  }
}
