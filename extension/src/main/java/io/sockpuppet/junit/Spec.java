package io.sockpuppet.junit;

import io.sockpuppet.ProxyServer;

/** What a user asks for. An empty name is none. */
record Spec(
    ProxyServer.Builder builder,
    String name,
    Lifetime lifetime,
    boolean lenient,
    Strictness strictness) {
  Spec withName(String other) {
    return new Spec(builder, other, lifetime, lenient, strictness);
  }

  Spec withLifetime(Lifetime other) {
    return new Spec(builder, name, other, lenient, strictness);
  }

  Spec withLenient(boolean other) {
    return new Spec(builder, name, lifetime, other, strictness);
  }

  Spec withStrictness(Strictness other) {
    return new Spec(builder, name, lifetime, lenient, other);
  }
}
