package io.sockpuppet.internal.secret;

import io.sockpuppet.Bytes;

/**
 * The policy, for callers that have no recording at hand. It knows the passwords of every proxy in
 * this JVM. Nothing that it returns is escaped.
 */
public final class Secrets {
  /** What stands for a secret of any length. */
  public static final String MASK = "******";

  private Secrets() {}

  /** Whether all or a part of a header's value is secret. */
  public static boolean isSecretHeader(String name, String value) {
    return HeaderRule.isSecret(name, value) || !headerValue(name, value).equals(value);
  }

  /** Whether a header of this name may be a secret: it may, unless it is known to be harmless. */
  public static boolean mayBeSecretHeader(String name) {
    return HeaderRule.mayBeSecret(name);
  }

  /** A header's value as it may be shown. */
  public static String headerValue(String name, String value) {
    return KnownPasswords.ofAllProxies().headerValue(name, value);
  }

  /** A request target or a URL as it may be shown. */
  public static String requestTarget(String target) {
    return KnownPasswords.ofAllProxies().url(target);
  }

  /** Text from a client or a user, such as a detail's value or an error, as it may be shown. */
  public static String text(String text) {
    return KnownPasswords.ofAllProxies().text(text);
  }

  /** Payload with a star in the place of each secret byte, so that offsets stay true. */
  public static Bytes payload(Bytes payload) {
    return KnownPasswords.ofAllProxies().payload(payload);
  }
}
