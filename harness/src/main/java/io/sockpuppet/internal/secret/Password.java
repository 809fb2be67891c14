package io.sockpuppet.internal.secret;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.text.Text;
import java.util.Base64;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A password or key, and the forms in which it can turn up. Each may also be percent-encoded, in
 * whole or in part.
 *
 * @param plain as text: in either character set, escaped, and in the lower case of a host name
 * @param encoded in Base64 at each alignment and in either alphabet, and in hex
 * @param couldBeWord whether one of our own sentences might hold it by chance
 */
record Password(Bytes bytes, List<String> plain, List<String> encoded, boolean couldBeWord) {
  /** Anything shorter is part of too many other words, so it counts only where it stands alone. */
  private static final int SHORTEST_INSIDE_WORD = 6;

  private static final int SHORTEST_ENCODED = 4;

  static Password of(Bytes bytes) {
    byte[] raw = bytes.toByteArray();
    String text = bytes.utf8();
    String latin1 = new String(raw, ISO_8859_1);
    List<String> plain =
        Stream.of(
                text, latin1, text.toLowerCase(Locale.ROOT), Text.escape(text), Text.escape(latin1))
            .distinct()
            .toList();
    Set<String> encoded = new LinkedHashSet<>();
    addBase64(raw, encoded);
    if (ISO_8859_1.newEncoder().canEncode(text)) {
      // Some clients encode Basic credentials in this character set.
      addBase64(text.getBytes(ISO_8859_1), encoded);
    }
    if (raw.length >= SHORTEST_ENCODED) {
      encoded.add(HexFormat.of().formatHex(raw));
      encoded.add(HexFormat.of().withUpperCase().formatHex(raw));
    }
    boolean word =
        raw.length < SHORTEST_INSIDE_WORD
            || text.chars().allMatch(c -> Character.isLetter(c) || c == '-' || c == ' ');
    return new Password(bytes, plain, List.copyOf(encoded), word);
  }

  /** The characters that depend on these bytes alone, after 0, 1 or 2 other bytes. */
  private static void addBase64(byte[] raw, Set<String> forms) {
    for (int before = 0; before < 3; before++) {
      byte[] shifted = new byte[before + raw.length];
      System.arraycopy(raw, 0, shifted, before, raw.length);
      int from = (before * 8 + 5) / 6;
      int to = shifted.length * 8 / 6;
      if (to - from >= SHORTEST_ENCODED) {
        forms.add(Base64.getEncoder().encodeToString(shifted).substring(from, to));
        forms.add(Base64.getUrlEncoder().encodeToString(shifted).substring(from, to));
      }
    }
  }

  void markPlain(String text, BitSet secret) {
    for (String form : plain) {
      for (int at = 0; at < text.length(); at++) {
        int end = endOfMatch(text, at, form);
        if (end > 0 && (bytes.size() >= SHORTEST_INSIDE_WORD || standsAlone(text, at, end))) {
          secret.set(at, end);
        }
      }
    }
  }

  void markEncoded(String text, BitSet secret) {
    for (String form : encoded) {
      for (int at = 0; at < text.length(); at++) {
        int end = endOfMatch(text, at, form);
        if (end > 0) {
          // The character on either side may hold a few of its bits.
          boolean before = at > 0 && Character.isLetterOrDigit(text.charAt(at - 1));
          boolean after = end < text.length() && Character.isLetterOrDigit(text.charAt(end));
          secret.set(before ? at - 1 : at, after ? end + 1 : end);
        }
      }
    }
  }

  /** Where the form ends if it starts here, and otherwise -1. */
  private static int endOfMatch(String text, int from, String form) {
    char first = text.charAt(from);
    if (first != form.charAt(0) && first != '%' && first != '+') {
      return -1;
    } else if (text.startsWith(form, from)) {
      return from + form.length();
    }
    int at = from;
    for (int i = 0; i < form.length(); i++) {
      char c = form.charAt(i);
      if (text.startsWith("%25", at) && isHex(text, at + 3, c)) {
        at += 5;
      } else if (text.startsWith("%", at) && isHex(text, at + 1, c)) {
        at += 3;
      } else if (at < text.length()
          && (text.charAt(at) == c || (c == ' ' && text.charAt(at) == '+'))) {
        at++;
      } else {
        return -1;
      }
    }
    return at;
  }

  private static boolean isHex(String text, int at, char c) {
    return at + 2 <= text.length()
        && HexFormat.isHexDigit(text.charAt(at))
        && HexFormat.isHexDigit(text.charAt(at + 1))
        && HexFormat.fromHexDigits(text, at, at + 2) == c;
  }

  private static boolean standsAlone(String text, int from, int to) {
    boolean afterEscape = from >= 3 && text.charAt(from - 3) == '%';
    return (from == 0 || afterEscape || !isInWord(text.charAt(from - 1)))
        && (to == text.length() || !isInWord(text.charAt(to)));
  }

  private static boolean isInWord(char c) {
    return Character.isLetterOrDigit(c) || c == '.' || c == '-' || c == '_';
  }

  @Override
  public String toString() {
    return Secrets.MASK;
  }
}
