package io.sockpuppet.internal.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToIntBiFunction;
import java.util.stream.Collectors;

/** Keeps foreign text harmless in messages, and helps with misspelt words. */
public final class Text {
  /** Longer than any host name, so that none is ever cut. */
  private static final int LONGEST_QUOTE = 400;

  private static final int LONGEST_MESSAGE = 2000;

  /** No vocabulary has a longer word, and comparing takes time for each letter. */
  private static final int LONGEST_WORD = 80;

  private static final int MOST_LISTED = 64;

  private Text() {}

  /** Escapes what could start a new line, move a terminal's cursor or reorder the text. */
  public static String escape(String text) {
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '\n' -> out.append("\\n");
        case '\r' -> out.append("\\r");
        case '\t' -> out.append("\\t");
        default -> {
          if (isInvisible(c)) {
            out.append(String.format(Locale.ROOT, c < 0x100 ? "\\x%02x" : "\\u%04x", (int) c));
          } else {
            out.append(c);
          }
        }
      }
    }
    return out.toString();
  }

  /** The text, escaped, between double quotes. Of a long one, only both ends. */
  public static String quote(String text) {
    return '"' + escape(shorten(text, LONGEST_QUOTE)) + '"';
  }

  /** Bounds a message that may hold a user's text, such as one from the JDK or from a library. */
  public static String shorten(String message) {
    return shorten(message, LONGEST_MESSAGE);
  }

  private static String shorten(String text, int longest) {
    if (text.length() <= longest) {
      return text;
    }
    int from = text.offsetByCodePoints(0, text.codePointCount(0, longest / 2));
    int to = text.length() - longest / 4;
    to -= Character.isLowSurrogate(text.charAt(to)) ? 1 : 0;
    return text.substring(0, from)
        + "[... "
        + count(text.codePointCount(from, to), "character")
        + " ...]"
        + text.substring(to);
  }

  /** A word as the vocabulary spells it: lower case, with {@code -} for {@code _}. */
  public static String word(String text) {
    return text.strip().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** A constant as the vocabulary spells it: {@code TTL_EXPIRED} is {@code ttl-expired}. */
  public static String word(Enum<?> constant) {
    return word(constant.name());
  }

  /** {@code "1 byte"}, {@code "2 bytes"}. */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  /** Says that a word is unknown. Names a valid one that is near, and lists them if that helps. */
  public static String unknown(String what, String word, Collection<String> valid) {
    String message = "unknown " + what + " " + quote(word);
    if (valid.isEmpty()) {
      return message + "; none is possible here";
    }
    String list =
        " Valid: "
            + valid.stream().limit(MOST_LISTED).collect(Collectors.joining(", "))
            + (valid.size() > MOST_LISTED ? " and " + (valid.size() - MOST_LISTED) + " more" : "");
    String normal = word(word);
    return nearest(normal, valid, Text::distanceOrPart, Math.max(2, normal.length() / 3))
        .map(
            near ->
                message + "; did you mean " + quote(near) + "?" + (valid.size() > 12 ? "" : list))
        .orElse(message + "." + list);
  }

  /** The valid word that this one is, or is a slip of the fingers away from. */
  public static Optional<String> misspelt(String word, Collection<String> valid) {
    String normal = word(word);
    return nearest(normal, valid, Text::distance, normal.length() < 6 ? 1 : 2);
  }

  private static Optional<String> nearest(
      String word, Collection<String> valid, ToIntBiFunction<String, String> distance, int most) {
    if (word.length() > LONGEST_WORD) {
      return Optional.empty();
    }
    // Of two equally near words the longer wins, since a letter is more often left out than
    // mistyped.
    return valid.stream()
        .filter(v -> v.length() <= LONGEST_WORD && distance.applyAsInt(word, v) <= most)
        .min(
            Comparator.<String>comparingInt(v -> distance.applyAsInt(word, v))
                .thenComparingInt(v -> -v.length()));
  }

  /** Edit distance, except that a word which holds the other is at most two edits away. */
  private static int distanceOrPart(String a, String b) {
    boolean holds = a.length() > 2 && b.length() > 2 && (a.contains(b) || b.contains(a));
    return Math.min(holds ? 2 : Integer.MAX_VALUE, distance(a, b));
  }

  /** Edit distance, in which a swap of two neighbours is one edit. */
  private static int distance(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int replace = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(replace, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
    }
    return edits[a.length()][b.length()];
  }

  private static boolean isInvisible(char c) {
    int type = Character.getType(c);
    return type == Character.CONTROL
        || type == Character.FORMAT
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }
}
