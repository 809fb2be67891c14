package io.sockpuppet.internal.protocol.http.message;

import io.sockpuppet.internal.wire.Cursor;
import java.util.HexFormat;

/** The pieces that all lines of an HTTP head are made of. */
final class Syntax {
  private Syntax() {}

  /** A token, and the byte that ends it. */
  static String token(Cursor in, char terminator, String field) {
    int offset = in.offset();
    StringBuilder token = new StringBuilder();
    for (int c = in.u8(field, offset);
        c != terminator || token.isEmpty();
        c = in.u8(field, offset)) {
      if (!isTokenByte(c)) {
        throw in.malformed(field, offset, forbidden(field, c));
      }
      token.append((char) c);
    }
    return token.toString();
  }

  /** The rest of a line, without the blanks around it. */
  static String line(Cursor in, String field) {
    int offset = in.offset();
    StringBuilder line = new StringBuilder();
    for (int c = in.peek(field, offset); c != '\r' && c != '\n'; c = in.peek(field, offset)) {
      if (c == 0) {
        throw in.malformed(field, offset, forbidden(field, c));
      }
      line.append((char) in.u8(field));
    }
    endOfLine(in, field, offset);
    return trim(line.toString());
  }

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

  /** Reads the CRLF, or the LF, that {@link #atEndOfLine} has seen. */
  static void endOfLine(Cursor in, String field, int offset) {
    if (in.u8(field) == '\n') {
      in.violation("a line ends with LF alone, not with CRLF");
    } else if (in.u8(field, offset) != '\n') {
      throw in.malformed(field, offset, "a carriage return is not followed by a line feed");
    }
  }

  static boolean atEndOfLine(Cursor in, String field) {
    return in.peek(field) == '\r' || in.peek(field) == '\n';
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
