package io.sockpuppet.internal.secret;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.BitSet;
import java.util.HexFormat;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** What is secret in the text form of a fault or an origin: the headers that it sends. */
final class FaultRule {
  private FaultRule() {}

  /**
   * Marks such forms wherever they stand in the text.
   *
   * @param passwords marks the known passwords in a value
   */
  static void mark(String text, BitSet secret, BiConsumer<String, BitSet> passwords) {
    forEachValue(
        text,
        " header=",
        secret,
        (value, marks) -> {
          HeaderRule.markLine(value, 0, value.length(), marks);
          passwords.accept(value, marks);
        });
    for (String key : new String[] {" text=", " send=", " expect="}) {
      forEachValue(
          text,
          key,
          secret,
          (value, marks) -> {
            // Each escape becomes as many characters, so that offsets stay true.
            String lines = value.replace("\\r\\n", "  \r\n").replace("\\n", " \n");
            markLines(lines, marks);
            passwords.accept(value, marks);
          });
    }
    Predicate<String> holdsSecret =
        bytes -> {
          BitSet marks = new BitSet();
          if (WireRule.isHttp(bytes)) {
            WireRule.markHeads(bytes, marks);
          }
          passwords.accept(bytes, marks);
          return !marks.isEmpty();
        };
    forEachValue(
        text,
        " hex=",
        secret,
        (value, marks) -> marks.set(0, value.length(), holdsSecret.test(decode(value))));
  }

  /** Marks the lines of a head, each of which has a blank for every backslash before its end. */
  private static void markLines(String text, BitSet secret) {
    if (!WireRule.isHttp(text)) {
      return;
    }
    for (int at = text.indexOf('\n') + 1;
        at > 0 && at < text.length();
        at = text.indexOf('\n', at) + 1) {
      int end = UrlRule.next(text, "\r\n", at, text.length());
      int length = text.substring(at, end).stripTrailing().length();
      if (length == 0 && !text.startsWith("HTTP/", text.indexOf('\n', at) + 1)) {
        return;
      } else if (!text.startsWith("HTTP/", at)) {
        HeaderRule.markLine(text, at, at + length, secret);
      }
    }
  }

  private static void forEachValue(
      String text, String key, BitSet secret, BiConsumer<String, BitSet> rule) {
    int at = text.indexOf(key);
    while (at >= 0) {
      int from = at + key.length();
      int end;
      if (text.startsWith("\"", from)) {
        end = ++from;
        while (end < text.length() && text.charAt(end) != '"') {
          end = Math.min(text.length(), end + (text.charAt(end) == '\\' ? 2 : 1));
        }
      } else {
        end = UrlRule.next(text, " \n", from, text.length());
      }
      BitSet marks = new BitSet();
      rule.accept(text.substring(from, end), marks);
      int start = from;
      marks.stream().forEach(i -> secret.set(start + i));
      at = text.indexOf(key, end);
    }
  }

  private static String decode(String hex) {
    StringBuilder digits = new StringBuilder();
    hex.chars().filter(HexFormat::isHexDigit).forEach(digits::appendCodePoint);
    return new String(HexFormat.of().parseHex(digits, 0, digits.length() & ~1), ISO_8859_1);
  }
}
