package io.sockpuppet.internal.text;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A user's regular expression, which runs on an event loop and so must end soon. The JDK's matcher
 * backtracks and cannot be interrupted, but the text that it reads can count its steps. A count,
 * unlike a clock, gives the same result on a busy machine.
 */
final class BoundedRegex {
  /** Enough for three {@code .*} in a row on the longest name that SOCKS can carry. */
  static final int MOST_STEPS = 10_000_000;

  /** Matches everywhere, but makes a matcher with transparent bounds ask for the text's length. */
  private static final String STEP = "(?=)";

  /** A quotation, an escape, a group that only sets flags, a bracket, or the end of a group. */
  private static final Pattern TOKEN =
      Pattern.compile(
          "\\\\Q.*?(?:\\\\E|\\z)|\\\\c?.|\\(\\?[a-zA-Z-]*\\)|\\[\\^?]?|[\\])]", Pattern.DOTALL);

  private static final Pattern COMMENTS_FLAG = Pattern.compile("\\(\\?[a-zA-Z]*x");

  private final Pattern pattern;

  /** Each retry and each datagram would otherwise spend all the steps again. */
  private volatile @Nullable String lastUndecided;

  /** Compiles it to ignore letter case, or throws as {@link Pattern#compile} does. */
  BoundedRegex(String regex) {
    Pattern written = Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
    // Comments can hide brackets from TOKEN, so such an expression counts only what it reads.
    boolean comments = COMMENTS_FLAG.matcher(regex).find();
    pattern = comments ? written : Pattern.compile(withSteps(regex), Pattern.CASE_INSENSITIVE);
  }

  /** Whether it matches the whole text. */
  Match match(String text) {
    if (text.equals(lastUndecided)) {
      return Match.UNDECIDED;
    }
    try {
      return Match.of(pattern.matcher(new CountingText(text)).useTransparentBounds(true).matches());
    } catch (OutOfSteps | StackOverflowError e) {
      lastUndecided = text;
      return Match.UNDECIDED;
    }
  }

  /** Groups such as {@code (a*|b*)} can backtrack without reading, so the end of each is a step. */
  private static String withSteps(String regex) {
    StringBuilder out = new StringBuilder();
    int classDepth = 0;
    int copied = 0;
    for (Matcher token = TOKEN.matcher(regex); token.find(); ) {
      char first = regex.charAt(token.start());
      if (first == '[') {
        classDepth++;
      } else if (first == ']' && classDepth > 0) {
        classDepth--;
      } else if (first == ')' && classDepth == 0) {
        out.append(regex, copied, token.start()).append(STEP);
        copied = token.start();
      }
    }
    return out.append(regex, copied, regex.length()).toString();
  }

  private static final class OutOfSteps extends RuntimeException {
    private static final long serialVersionUID = 1;

    OutOfSteps() {
      super(null, null, false, false);
    }
  }

  private static final class CountingText implements CharSequence {
    private final String text;
    private int steps;

    CountingText(String text) {
      this.text = text;
    }

    @Override
    public int length() {
      step();
      return text.length();
    }

    @Override
    public char charAt(int index) {
      step();
      return text.charAt(index);
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }

    private void step() {
      if (++steps > MOST_STEPS) {
        throw new OutOfSteps();
      }
    }
  }
}
