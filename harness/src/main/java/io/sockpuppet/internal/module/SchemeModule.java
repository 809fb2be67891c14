package io.sockpuppet.internal.module;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.config.ProxyConfig;
import io.sockpuppet.internal.config.Setting;
import io.sockpuppet.internal.fault.FaultKind;
import java.util.List;

/**
 * What one word of a URI's scheme declares. It has no state, and is a {@code ProtocolModule} or a
 * {@code TransportModule} unless it only stands for other words.
 */
public interface SchemeModule {
  /** The words that come with this one, whether or not they are written. */
  default List<String> implies() {
    return List.of();
  }

  /** What a port with this module speaks. A transport speaks nothing. */
  default List<Dialect> dialects() {
    return List.of();
  }

  /** The options that it reads as a listener. */
  default List<Setting<?>> settings() {
    return List.of();
  }

  /** The names of the options that it reads as the client of an upstream. */
  default List<String> clientOptions() {
    return List.of();
  }

  /** Whether it reads the URI's path. */
  default boolean takesPath() {
    return false;
  }

  /** How a URI gives its login. */
  default LoginForm loginForm() {
    return LoginForm.USER_AND_PASSWORD;
  }

  /**
   * The passwords and keys that it finds in a proxy's configuration, for outputs to mask and
   * findings to look for. Those of users and of each {@link Setting#secret} are known already.
   */
  default List<Bytes> passwords(ProxyConfig config) {
    return List.of();
  }

  /** The kinds of fault that only it can play. */
  default List<FaultKind> faults() {
    return List.of();
  }
}
