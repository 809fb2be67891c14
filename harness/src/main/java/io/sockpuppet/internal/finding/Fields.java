package io.sockpuppet.internal.finding;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Tells what part a word plays at a place in a text. It goes by the characters around it, which
 * serves for headers, forms, JSON, XML and the lines of older protocols alike.
 */
record Fields(String text) {
  private static final String DELIMITERS = " \"'`&;,<>/\\@:=?#(){}[]|";
  private static final int CONTEXT = 48;

  /** What stands between a key and its value. */
  private static final String ASSIGN = "(?:[\"']? *[:=] *[\"']?|>|\"\\s+| )";

  private static final String USER_KEY =
      "(?:user(?:[._-]?(?:name|id))?|usr|login|e-?mail|account|client[_-]?id|\\bu)";
  private static final Pattern USER_LABEL = label(USER_KEY);
  private static final Pattern PASSWORD_LABEL = label("(?:pass\\w*|pwd?|secret|\\bp)");
  private static final Pattern LOGIN_LABEL = Pattern.compile("(?i)(?:login|auth|proxy)\\W{1,3}\\z");
  private static final Pattern PROXY = Pattern.compile("(?i)proxy");
  private static final Pattern USER_FIELD =
      Pattern.compile(
          "(?i)"
              + USER_KEY
              + "(?:[\"']? *[:=] *[\"']?|>|\"\\s+)(?!\\d++\\b)([\\w.@%-]++)"
              + "|//([\\w.-]++):(?=[^/\\s]{1,255}@)");

  private static final Pattern BEFORE_KEY = Pattern.compile("(?:</?|\\bname=[\"'])\\z");
  private static final Pattern AFTER_KEY = Pattern.compile("=|[\"'] *:");
  private static final Pattern BEFORE_VALUE = Pattern.compile("(?:^|[=:\"'>\\p{Cntrl}]) *\\z");
  private static final Pattern AFTER_VALUE = Pattern.compile(" *(?:\\z|[&\"';,<}\\p{Cntrl}])");
  private static final Pattern BEFORE_HEADER_VALUE = Pattern.compile("\\n[\\w-]+: \\z");

  /** Where the word stands whole, other than as the name of a field or an element. */
  List<Integer> values(String word) {
    List<Integer> places = new ArrayList<>();
    for (int at = word.isEmpty() ? -1 : text.indexOf(word);
        at >= 0;
        at = text.indexOf(word, at + 1)) {
      int end = at + word.length();
      if (isDelimiter(at - 1)
          && endsWord(end)
          && !precedes(BEFORE_KEY, at)
          && !follows(AFTER_KEY, end)) {
        places.add(at);
      }
    }
    return places;
  }

  /** Whether a value that starts with the word is longer, as an address or a quoted text can be. */
  boolean goesOn(int at, String word) {
    int end = at + word.length();
    char before = at == 0 ? ' ' : text.charAt(at - 1);
    char after = end == text.length() ? ' ' : text.charAt(end);
    return after == '@'
        || (before == '=' && ":/?#|.".indexOf(after) >= 0)
        || ((before == '"' || before == '\'') && after != before && after != '\\');
  }

  /** Whether so many characters from here are all of a field's value. */
  boolean fillsAField(int at, int length) {
    return precedes(BEFORE_VALUE, at) && follows(AFTER_VALUE, at + length);
  }

  boolean isInAHeader(int at) {
    return precedes(BEFORE_HEADER_VALUE, at);
  }

  boolean isLabelledAsPassword(int at) {
    return precedes(PASSWORD_LABEL, at);
  }

  /** Whether its key is one for a user, or it is among the settings of a proxy. */
  boolean isLabelledAsUser(int at) {
    return precedes(USER_LABEL, at) || precedes(PROXY, at);
  }

  boolean isLabelledAsLogin(int at) {
    return precedes(LOGIN_LABEL, at);
  }

  /** Whether a field for a user, or a URL's login, has a name that is none of these. */
  boolean namesAUserOtherThan(String... known) {
    Matcher field = USER_FIELD.matcher(text);
    while (field.find()) {
      if (!List.of(known).contains(field.group(field.group(1) != null ? 1 : 2))) {
        return true;
      }
    }
    return false;
  }

  /** Whether there is no character here, or one that sets values apart. */
  boolean isDelimiter(int at) {
    return at < 0
        || at >= text.length()
        || text.charAt(at) < ' '
        || DELIMITERS.indexOf(text.charAt(at)) >= 0;
  }

  /** A full stop may end a sentence. */
  private boolean endsWord(int at) {
    return isDelimiter(at) || (text.charAt(at) == '.' && isDelimiter(at + 1));
  }

  private boolean precedes(Pattern pattern, int at) {
    return pattern.matcher(text).region(Math.max(0, at - CONTEXT), at).find();
  }

  private boolean follows(Pattern pattern, int at) {
    return pattern.matcher(text).region(at, text.length()).lookingAt();
  }

  private static Pattern label(String key) {
    return Pattern.compile("(?i)" + key + ASSIGN + "\\z");
  }
}
