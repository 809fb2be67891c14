package io.sockpuppet.internal.protocol.http.auth;

import io.sockpuppet.Bytes;
import org.jspecify.annotations.Nullable;

/** What one connection remembers between requests, for the schemes that are bound to it. */
public final class LoginState {
  /** Who logged in, and by which scheme. */
  record Identity(String scheme, Bytes name) {}

  private @Nullable Object pending;
  private @Nullable Identity identity;

  /** Keeps a scheme's state for the next leg. */
  void await(Object state) {
    pending = state;
  }

  /** The state of the last leg, if it is of this type. It can be taken only once. */
  <T> @Nullable T resume(Class<T> type) {
    Object state = pending;
    pending = null;
    return type.isInstance(state) ? type.cast(state) : null;
  }

  @Nullable Identity identity() {
    return identity;
  }

  void identity(@Nullable Identity loggedIn) {
    identity = loggedIn;
  }
}
