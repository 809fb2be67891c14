package io.sockpuppet.internal.secret;

import io.sockpuppet.internal.text.Percent;
import java.util.Locale;
import java.util.Set;

/**
 * Whether the value of an unknown header or of a query parameter is secret. It is shown only if
 * neither it nor its name suggests so.
 */
final class PairRule {
  /** Parts of the names whose values are secret, whatever they look like. */
  private static final Set<String> SECRET_PARTS =
      HeaderRule.words(
          """
          access assertion auth bearer cert code cookie cred csrf hash hmac jwt key login nonce otp
          pass pin private protocol psk pw secret sess sid sig ticket token xsrf
          """);

  /** A run of this many characters may be a token; and a shorter one, of letters and digits. */
  private static final int SHORTEST_TOKEN = 8;

  private static final int SHORTEST_MIXED_TOKEN = 6;

  private PairRule() {}

  static boolean isSecret(String name, String value) {
    return isSecretName(name) || mayHoldToken(value);
  }

  static boolean isSecretName(String name) {
    return SECRET_PARTS.stream().anyMatch(decoded(name).toLowerCase(Locale.ROOT)::contains);
  }

  /** Nothing has checked the percent signs. */
  static String decoded(String name) {
    try {
      return name.indexOf('%') < 0 ? name : Percent.decode(name).utf8();
    } catch (IllegalArgumentException notEncoded) {
      return name;
    }
  }

  static boolean mayHoldToken(String value) {
    int run = 0;
    boolean letters = false;
    boolean digits = false;
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      boolean inRun = c > ' ' && "\"'(),;<=>[]{}".indexOf(c) < 0;
      run = inRun ? run + 1 : 0;
      letters = inRun && (letters || Character.isLetter(c));
      digits = inRun && (digits || Character.isDigit(c));
      if (run >= (letters && digits ? SHORTEST_MIXED_TOKEN : SHORTEST_TOKEN)) {
        return true;
      }
    }
    return false;
  }
}
