package io.sockpuppet.internal.wire.http;

import java.util.HexFormat;

/** Which bytes HTTP allows where. */
final class Syntax {
  private Syntax() {}

  /** The text without the blanks around it. */
  static String trim(String line) {
    int from = 0;
    int to = line.length();
    while (from < to && isBlank(line.charAt(from))) {
      from++;
    }
    while (from < to && isBlank(line.charAt(to - 1))) {
      to--;
    }
    return line.substring(from, to);
  }

  static boolean isTokenByte(int c) {
    return c < 0x7f && (Character.isLetterOrDigit(c) || "!#$%&'*+-.^_`|~".indexOf(c) >= 0);
  }

  /** Whether it is a control character that no field's value may hold. */
  static boolean isControl(int c) {
    return (c < ' ' && c != '\t') || c == 0x7f;
  }

  static boolean isBlank(int c) {
    return c == ' ' || c == '\t';
  }

  static String forbidden(String field, int c) {
    return "the "
        + field
        + " holds the byte 0x"
        + HexFormat.of().toHexDigits((byte) c)
        + ", which HTTP does not allow there";
  }
}
