package io.sockpuppet.junit.internal.assertions;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sockpuppet.internal.sibling.Text;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/** Says how two secrets differ, and shows neither. */
final class SecretDifference {
  /** Any other first word could be a part of the secret. */
  private static final List<String> SCHEMES =
      List.of("Basic", "Bearer", "Digest", "NTLM", "Negotiate");

  private SecretDifference() {}

  /** How a header's value differs from the expected one, as a clause. */
  static String inHeader(String expected, String found) {
    Optional<String> wanted = scheme(expected);
    Optional<String> sent = scheme(found);
    if (!wanted.equals(sent)) {
      return "its scheme is %s, not %s".formatted(sent.orElse("none"), wanted.orElse("none"));
    }
    if (wanted.equals(Optional.of("Basic"))) {
      String[] wantedLogin = login(expected);
      String[] sentLogin = login(found);
      if (wantedLogin.length == 2 && sentLogin.length == 2) {
        if (!wantedLogin[0].equals(sentLogin[0])) {
          return "its user name differs: " + inValue(wantedLogin[0], sentLogin[0]);
        }
        return wantedLogin[1].equals(sentLogin[1])
            ? "it is the same login, written differently: " + inValue(expected, found)
            : "its password differs: " + inValue(wantedLogin[1], sentLogin[1]);
      }
    }
    return inValue(expected, found);
  }

  static boolean isPercentEncoded(String expected, String found) {
    try {
      return Text.percentDecode(found).utf8().equals(expected);
    } catch (IllegalArgumentException notEncoded) {
      return false;
    }
  }

  static String inValue(String expected, String found) {
    if (expected.equalsIgnoreCase(found)) {
      return "only the letter case is not the same";
    }
    if (expected.replaceAll("\\s", "").equals(found.replaceAll("\\s", ""))) {
      return "only the white space is not the same";
    }
    if (isPercentEncoded(new String(expected.getBytes(ISO_8859_1), UTF_8), found)) {
      return "it is percent-encoded";
    }
    if (new String(found.getBytes(UTF_8), ISO_8859_1).equals(expected)) {
      return "it is in ISO 8859-1, not in UTF-8";
    }
    int more = found.length() - expected.length();
    if (found.startsWith(expected) || expected.startsWith(found)) {
      return "it " + (more > 0 ? "goes on for " : "stops short by ") + characters(more);
    }
    return more == 0
        ? "it is as long, but has other characters"
        : "it is " + characters(more) + (more > 0 ? " longer" : " shorter");
  }

  private static String characters(int count) {
    return Text.count(Math.abs(count), "character");
  }

  private static Optional<String> scheme(String value) {
    String first = value.strip().split(" ", 2)[0];
    return SCHEMES.stream().filter(first::equalsIgnoreCase).findFirst();
  }

  /** The name and the password, a char for each byte; or less, if it is no Basic login. */
  private static String[] login(String value) {
    try {
      byte[] pair = Base64.getDecoder().decode(value.strip().substring("Basic".length()).strip());
      return new String(pair, ISO_8859_1).split(":", 2);
    } catch (IllegalArgumentException notBase64) {
      return new String[0];
    }
  }
}
