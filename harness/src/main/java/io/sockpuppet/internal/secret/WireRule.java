package io.sockpuppet.internal.secret;

import java.util.BitSet;

/**
 * What is secret in the bytes that one side sent, read as ISO-8859-1. They may be cut short or
 * malformed, so this asks less of them than a parser does.
 */
final class WireRule {
  private static final int SOCKS4_USER_ID = 8;

  private WireRule() {}

  /** Whether the bytes start like an HTTP request or response. */
  static boolean isHttp(String text) {
    int word = 0;
    while (word < text.length() && HeaderRule.isTokenCharacter(text.charAt(word))) {
      word++;
    }
    if (text.startsWith("HTTP/") || (word > 0 && text.startsWith(" /", word))) {
      return true;
    }
    return word > 0
        && text.startsWith(" ", word)
        && text.lastIndexOf(" HTTP/", endOfLine(text, 0)) > 0;
  }

  /** Marks the heads at the start of the bytes, and gives the offset of what lies behind them. */
  static int markHeads(String text, BitSet secret) {
    int at = markHead(text, 0, secret);
    // Interim responses come before the real one.
    while (text.startsWith("HTTP/", at)) {
      at = markHead(text, at, secret);
    }
    return at;
  }

  /** SOCKS4 has no password, so some clients send {@code user:password} as the user id. */
  static void markSocks4(String text, BitSet secret) {
    int end = UrlRule.next(text, "\0", SOCKS4_USER_ID, text.length());
    secret.set(Math.min(end, UrlRule.next(text, ":", SOCKS4_USER_ID, end) + 1), end);
  }

  private static int markHead(String text, int from, BitSet secret) {
    int end = endOfLine(text, from);
    int second = Math.min(end, UrlRule.next(text, " ", from, end) + 1);
    if (text.startsWith("HTTP/", from)) {
      UrlRule.markAmongWords(text, second, end, secret);
    } else {
      int version = text.lastIndexOf(" HTTP/", end);
      UrlRule.mark(text, second, version < second ? end : version, secret);
    }
    for (int at = nextLine(text, end); at < text.length(); at = nextLine(text, end)) {
      end = endOfLine(text, at);
      if (end == at) {
        return nextLine(text, end);
      }
      HeaderRule.markLine(text, at, end, secret);
      if (end == text.length()) {
        // A value that is cut short may end in the first half of a password.
        secret.set(Math.min(end, UrlRule.next(text, ":", at, end) + 1), end);
      }
    }
    return text.length();
  }

  private static int endOfLine(String text, int from) {
    return UrlRule.next(text, "\r\n", from, text.length());
  }

  private static int nextLine(String text, int end) {
    return Math.min(text.length(), end + (text.startsWith("\r\n", end) ? 2 : 1));
  }
}
