package io.sockpuppet.internal.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The text form of faults and origins: {@code kind key=value ...}. A value with spaces takes double
 * quotes, inside which {@code \"}, {@code \\}, {@code \n}, {@code \r} and {@code \t} are escapes.
 * Any other backslash stands for itself, so that a regular expression can be written as it is.
 */
public final class KeyValues {
  private static final String PLAIN = "\"\\\n\r\t";
  private static final String ESCAPED = "\"\\nrt";

  private final String text;
  private final String kind;
  private int at;

  /** Reads as far as the kind. */
  public KeyValues(String text) {
    this.text = text.strip();
    this.kind = until("");
  }

  /** The first word, which is empty if there is no text. */
  public String kind() {
    return kind;
  }

  /** Reads the rest, once, or throws {@link IllegalArgumentException}. */
  public List<Map.Entry<String, String>> pairs() {
    List<Map.Entry<String, String>> pairs = new ArrayList<>();
    while (skipSpaces()) {
      String key = until("=");
      if (at == text.length() || text.charAt(at++) != '=') {
        boolean inHeader = !pairs.isEmpty() && pairs.get(pairs.size() - 1).getValue().endsWith(":");
        throw new IllegalArgumentException(
            "expected key=value, but got "
                + (inHeader ? "a header's value" : Text.quote(key))
                + "; a value with spaces takes double quotes");
      }
      pairs.add(Map.entry(key, text.startsWith("\"", at) ? quoted() : until("")));
    }
    return pairs;
  }

  /** A space, and a key with its value, in quotes if it needs them. */
  public static String pair(String key, String value) {
    StringBuilder out = new StringBuilder(" " + key + "=");
    if (isOneWord(value)) {
      return out + value;
    }
    out.append('"');
    for (int i = 0; i < value.length(); i++) {
      int escape = PLAIN.indexOf(value.charAt(i));
      out.append(escape < 0 ? "" : "\\")
          .append(escape < 0 ? value.charAt(i) : ESCAPED.charAt(escape));
    }
    return out.append('"').toString();
  }

  /** An origin may stand in a group's parentheses, which one without its partner would upset. */
  private static boolean isOneWord(String value) {
    int depth = 0;
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      depth += c == '(' ? 1 : c == ')' ? -1 : 0;
      if (c == '"' || Character.isWhitespace(c) || depth < 0 || depth > 1) {
        return false;
      }
    }
    return depth == 0 && !value.isEmpty();
  }

  private boolean skipSpaces() {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    return at < text.length();
  }

  private String until(String stops) {
    int from = at;
    while (at < text.length()
        && !Character.isWhitespace(text.charAt(at))
        && stops.indexOf(text.charAt(at)) < 0) {
      at++;
    }
    return text.substring(from, at);
  }

  private String quoted() {
    StringBuilder value = new StringBuilder();
    for (at++; at < text.length(); at++) {
      char c = text.charAt(at);
      int escape = c == '\\' && at + 1 < text.length() ? ESCAPED.indexOf(text.charAt(at + 1)) : -1;
      if (escape >= 0) {
        value.append(PLAIN.charAt(escape));
        at++;
      } else if (c != '"') {
        value.append(c);
      } else if (++at == text.length() || Character.isWhitespace(text.charAt(at))) {
        return value.toString();
      } else {
        throw new IllegalArgumentException(
            "expected a space after the closing quote; write \\\" for a quote inside a value");
      }
    }
    throw new IllegalArgumentException("a double quote is not closed");
  }
}
