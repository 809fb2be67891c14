package io.sockpuppet.internal.module;

/** What stands before the {@code @} of a URI, or in pproxy's spelling behind its {@code #}. */
public enum LoginForm {
  USER_AND_PASSWORD,
  /** A name is a whole login. */
  USER,
  /** All of it is the password, colons included. */
  PASSWORD,
  /** A cipher and its key. Only a label can stand behind the {@code #}. */
  KEY;

  /** Whether it is one of the proxy's users. Otherwise the module reads it itself. */
  public boolean isUser() {
    return this == USER_AND_PASSWORD || this == USER;
  }
}
