package io.sockpuppet.internal.secret;

import java.util.BitSet;

/**
 * Finds {@code name=value} and {@code "name":"value"} in text of any syntax, and marks the values
 * whose names the {@link PairRule} holds secret.
 */
final class NamedValueRule {
  private static final int LONGEST_NAME = 64;
  private static final String QUOTES = "\"'";

  private NamedValueRule() {}

  /**
   * Marks the secret values in a range.
   *
   * @param stops what ends a value that follows {@code =} without quotes
   */
  static void mark(String text, int from, int to, String stops, BitSet secret) {
    int at = from;
    while (at < to) {
      char c = text.charAt(at);
      boolean encoded = c == '%' && at + 3 <= to && text.regionMatches(true, at, "%3D", 0, 3);
      if ((c == '=' || c == ':' || encoded) && followsSecretName(text, from, at)) {
        at = markValue(text, at + (encoded ? 3 : 1), to, c == ':' ? ",}] \r\n" : stops, secret);
      } else {
        at++;
      }
    }
  }

  private static boolean followsSecretName(String text, int from, int separator) {
    int first = Math.max(from, separator - LONGEST_NAME);
    int end = separator;
    while (end > first && text.charAt(end - 1) == ' ') {
      end--;
    }
    if (end > first && QUOTES.indexOf(text.charAt(end - 1)) >= 0) {
      end -= end - 1 > first && text.charAt(end - 2) == '\\' ? 2 : 1;
    } else if (text.charAt(separator) == ':') {
      return false;
    }
    int start = end;
    while (start > first && isInName(text.charAt(start - 1))) {
      start--;
    }
    return PairRule.isSecretName(text.substring(start, end));
  }

  private static boolean isInName(char c) {
    return Character.isLetterOrDigit(c) || "_-.%[]".indexOf(c) >= 0;
  }

  /** Marks one value, and gives the index at which it ends. */
  private static int markValue(String text, int from, int to, String stops, BitSet secret) {
    int start = from;
    while (start < to && Character.isWhitespace(text.charAt(start))) {
      start++;
    }
    if (start > from && text.charAt(from - 1) != ':' && text.charAt(from - 2) != ' ') {
      return from; // In "token= HTTP/1.1" the value is empty.
    }
    int end;
    if (start + 2 <= to && text.startsWith("\\\"", start)) {
      // JSON inside a JSON string.
      start += 2;
      end = UrlRule.next(text, "\"", start, to);
    } else if (start < to && QUOTES.indexOf(text.charAt(start)) >= 0) {
      end = closingQuote(text, start++, to);
    } else if (start < to && "[{".indexOf(text.charAt(start)) >= 0) {
      end = UrlRule.next(text, stops, closingBracket(text, start, to), to);
    } else {
      end = UrlRule.next(text, stops, start, to);
    }
    secret.set(start, end);
    return end;
  }

  private static int closingQuote(String text, int opening, int to) {
    int at = opening + 1;
    while (at < to && text.charAt(at) != text.charAt(opening)) {
      at += text.charAt(at) == '\\' ? 2 : 1;
    }
    return Math.min(at, to);
  }

  /** The index behind the bracket that closes this one, or {@code to}. */
  private static int closingBracket(String text, int opening, int to) {
    int depth = 0;
    int at = opening;
    do {
      char c = text.charAt(at);
      depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
      at = (c == '"' ? closingQuote(text, at, to) : at) + 1;
    } while (depth > 0 && at < to);
    return Math.min(at, to);
  }
}
