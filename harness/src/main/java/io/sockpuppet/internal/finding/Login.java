package io.sockpuppet.internal.finding;

import java.util.List;

/**
 * Recognises one login in decoded text. It takes the name and the password, each as a whole value:
 * the same password under another name, a longer password, and a field or a word that happens to be
 * spelt like one of them are all innocent.
 *
 * @param name empty in a protocol whose login is only a password
 */
record Login(String name, String password) {
  /** Room for the {@code ":"} of JSON, or a tag and a length in a binary format. */
  private static final int WIDEST_GAP = 4;

  /** A shorter password turns up by chance in any binary stream. */
  private static final int SHORTEST = 4;

  /** RFC 1929's message, whose lengths leave no doubt where the password ends. */
  boolean isSentAsSocks(String text) {
    return !name.isEmpty()
        && text.contains("\1" + (char) name.length() + name + (char) password.length() + password);
  }

  /** Whether a Basic login is this one, or this one behind a domain or another name. */
  boolean isPair(String pair) {
    int start = pair.length() - password.length() - 1 - name.length();
    return pair.endsWith(password)
        && pair.startsWith(name + ":", start)
        && (start == 0 || (!name.isEmpty() && "\\:".indexOf(pair.charAt(start - 1)) >= 0));
  }

  /** Whether the password follows the name, or stands alone if it has none. */
  boolean isTogetherIn(Fields text) {
    List<Integer> passwords = text.values(password);
    if (name.isEmpty()) {
      return isDistinctive() && !passwords.isEmpty() && !text.namesAUserOtherThan(password);
    }
    for (int at : passwords) {
      for (int gap = 1; gap <= WIDEST_GAP && text.isDelimiter(at - gap); gap++) {
        int start = at - gap - name.length();
        if (text.text().startsWith(name, start)
            && text.isDelimiter(start - 1)
            && joins(text, start, text.text().substring(at - gap, at))) {
          return true;
        }
      }
    }
    return false;
  }

  /** Whether the text has both, and gives no other name for the password. */
  boolean isApartIn(Fields text) {
    List<Integer> passwords = wholeValues(text, password);
    List<Integer> names = passwords.isEmpty() ? List.of() : wholeValues(text, name);
    if (names.isEmpty() || (names.size() == 1 && names.equals(passwords))) {
      return false;
    }
    boolean asUser = names.stream().anyMatch(text::isLabelledAsUser);
    if (!asUser && text.namesAUserOtherThan(name, password)) {
      return false;
    }
    if (isDistinctive() || passwords.stream().anyMatch(text::isLabelledAsPassword)) {
      return true;
    }
    // A plain word may mean something else, unless the name is given as a user's or both are
    // headers.
    boolean nameInHeader = names.stream().anyMatch(at -> isAHeader(text, at, name));
    return !name.equals(password)
        && passwords.stream()
            .anyMatch(
                at ->
                    (nameInHeader && isAHeader(text, at, password))
                        || (asUser
                            && password.length() >= SHORTEST
                            && text.fillsAField(at, password.length())));
  }

  /** Whether a password is unlikely to be a word or a name that means something else. */
  boolean isDistinctive() {
    return !password.equals(name)
        && (password.length() >= 12
            || (password.length() >= 6 && !password.chars().allMatch(Character::isLetter)));
  }

  /** Two plain words in a row are a login only if something says so: a path or a list does not. */
  private boolean joins(Fields text, int start, String gap) {
    int length = name.length() + gap.length() + password.length();
    return gap.equals(":")
        || isDistinctive()
        || (password.length() >= SHORTEST
            && (gap.chars().anyMatch(c -> c < ' ')
                || text.isLabelledAsLogin(start)
                || (gap.matches("[ ,;|]") && text.fillsAField(start, length))));
  }

  private static boolean isAHeader(Fields text, int at, String word) {
    return text.isInAHeader(at) && text.fillsAField(at, word.length());
  }

  private static List<Integer> wholeValues(Fields text, String word) {
    return text.values(word).stream().filter(at -> !text.goesOn(at, word)).toList();
  }
}
