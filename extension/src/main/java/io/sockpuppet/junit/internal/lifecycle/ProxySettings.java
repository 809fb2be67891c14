package io.sockpuppet.junit.internal.lifecycle;

import io.sockpuppet.ProxyServer;
import io.sockpuppet.junit.Lifetime;

/** What a user asks for. An empty name is none. */
public record ProxySettings(
    ProxyServer.Builder builder,
    String name,
    Lifetime lifetime,
    boolean lenient,
    Strictness strictness) {
  public ProxySettings withName(String other) {
    return new ProxySettings(builder, other, lifetime, lenient, strictness);
  }

  public ProxySettings withLifetime(Lifetime other) {
    return new ProxySettings(builder, name, other, lenient, strictness);
  }

  public ProxySettings withLenient(boolean other) {
    return new ProxySettings(builder, name, lifetime, other, strictness);
  }

  public ProxySettings withStrictness(Strictness other) {
    return new ProxySettings(builder, name, lifetime, lenient, other);
  }
}
