package io.sockpuppet.internal.finding;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Recognises one login in decoded text. It takes the name and the password, each as a whole value:
 * the same password under another name, a longer password, and a field or a word that happens to be
 * spelt like one of them are all innocent.
 *
 * @param name empty in a protocol whose login is only a password
 */
record Login(String name, String password) {
  private static final String DELIMITERS = " \"'&;,<>/\\@:=?(){}[]|";

  /** Room for the {@code ":"} of JSON, or a tag and a length in a binary format. */
  private static final int WIDEST_GAP = 4;

  /** A shorter password turns up by chance in any binary stream. */
  private static final int SHORTEST = 4;

  private static final int CONTEXT = 32;
  private static final Pattern BEFORE_KEY = Pattern.compile("(?:</?|\\bname=\"|\\bname=')\\z");
  private static final Pattern AFTER_KEY = Pattern.compile("=|[\"'] *:");
  private static final Pattern BEFORE_VALUE = Pattern.compile("(?:^|[=:\"'>\\p{Cntrl}]) *\\z");
  private static final Pattern AFTER_VALUE = Pattern.compile(" *(?:\\z|[&\"';,<}\\p{Cntrl}])");
  private static final Pattern PASSWORD_LABEL = Pattern.compile("(?i)(?:pass|pwd)\\w*\\W{1,6}\\z");
  private static final Pattern USER_FIELD =
      Pattern.compile(
          "(?i)(?:user(?:[_-]?(?:name|id))?|login)(?:[\"']? *[:=] *[\"']?|>|\"\\s+)([\\w.@-]++)"
              + "|//([\\w.-]++):(?=[^/\\s]*@)");

  /** RFC 1929's message, whose lengths leave no doubt where the password ends. */
  boolean isSentAsSocks(String text) {
    return !name.isEmpty()
        && text.contains("\1" + (char) name.length() + name + (char) password.length() + password);
  }

  /** Whether a Basic login is this one, if need be still percent-encoded as a URI had it. */
  boolean isPair(String pair) {
    String own = name + ":" + password;
    return own.equals(pair) || own.equals(Decodings.percent(pair.stripTrailing()));
  }

  /** Whether the password follows the name, or stands alone if it has none. */
  boolean isTogetherIn(String text) {
    List<Integer> passwords = values(text, password);
    if (name.isEmpty()) {
      return isDistinctive()
          && passwords.stream().anyMatch(at -> !belongsToAnother(text, at, Integer.MAX_VALUE));
    }
    for (int at : passwords) {
      int widest =
          password.length() < SHORTEST ? (text.startsWith(":", at - 1) ? 1 : 0) : WIDEST_GAP;
      for (int gap = 1; gap <= widest && at - gap >= 0 && isBoundary(text, at - gap); gap++) {
        int start = at - gap - name.length();
        if (text.startsWith(name, start) && isBoundary(text, start - 1)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Whether the text has both, and gives no other name for the password. */
  boolean isApartIn(String text) {
    for (int at : values(text, password)) {
      // A password that is also a plain word counts only where neither is prose or in a path.
      boolean sure = isDistinctive() || precedes(PASSWORD_LABEL, text, at);
      if (!sure && (password.length() < SHORTEST || !fillsAField(text, at, password))) {
        continue;
      }
      OptionalInt nearest =
          values(text, name).stream()
              .filter(other -> other != at && (sure || fillsAField(text, other, name)))
              .mapToInt(other -> Math.abs(other - at))
              .min();
      if (nearest.isPresent() && !belongsToAnother(text, at, nearest.getAsInt())) {
        return true;
      }
    }
    return false;
  }

  private static boolean fillsAField(String text, int at, String word) {
    return precedes(BEFORE_VALUE, text, at) && follows(AFTER_VALUE, text, at + word.length());
  }

  private boolean isDistinctive() {
    return password.length() >= 12
        || (password.length() >= 6 && !password.chars().allMatch(Character::isLetter));
  }

  /** Whether a field for a user has another name, nearer to the password than this distance. */
  private boolean belongsToAnother(String text, int at, int distance) {
    Matcher field = USER_FIELD.matcher(text);
    while (field.find()) {
      int start = field.start(field.group(1) != null ? 1 : 2);
      if (start != at
          && Math.abs(start - at) < distance
          && (name.isEmpty() || !text.startsWith(name, start) || !isWhole(text, start, name))) {
        return true;
      }
    }
    return false;
  }

  /** Where the word stands whole, other than as the name of a field or an element. */
  private static List<Integer> values(String text, String word) {
    List<Integer> places = new ArrayList<>();
    if (!word.isEmpty()) {
      for (int at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
        if (isWhole(text, at, word)
            && !precedes(BEFORE_KEY, text, at)
            && !follows(AFTER_KEY, text, at + word.length())) {
          places.add(at);
        }
      }
    }
    return places;
  }

  private static boolean isWhole(String text, int at, String word) {
    return isBoundary(text, at - 1) && isBoundary(text, at + word.length());
  }

  private static boolean isBoundary(String text, int at) {
    return at < 0
        || at >= text.length()
        || text.charAt(at) < ' '
        || DELIMITERS.indexOf(text.charAt(at)) >= 0;
  }

  private static boolean precedes(Pattern pattern, String text, int at) {
    return pattern.matcher(text).region(Math.max(0, at - CONTEXT), at).find();
  }

  private static boolean follows(Pattern pattern, String text, int at) {
    return pattern.matcher(text).region(at, text.length()).lookingAt();
  }
}
