package io.sockpuppet.option;

import io.sockpuppet.ProxyOption;
import io.sockpuppet.Target;
import io.sockpuppet.internal.protocol.passthrough.PassthroughModule;

/** Options of the {@code tcp://}, {@code udp://} and {@code sni://} listeners. */
public final class PassthroughOptions {
  private PassthroughOptions() {}

  /**
   * {@code target}: where everything goes, or on {@code sni://} what names no host. Routes and
   * faults see it as if the client had asked for it.
   */
  public static ProxyOption target(String host, int port) {
    return PassthroughModule.TARGET.to(Target.of(host, port));
  }

  /** {@code target-port}: on {@code sni://}, the port of every target that a client names. */
  public static ProxyOption targetPort(int port) {
    return PassthroughModule.TARGET_PORT.parse(Integer.toString(port));
  }
}
