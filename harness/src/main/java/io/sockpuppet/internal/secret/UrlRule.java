package io.sockpuppet.internal.secret;

import java.util.BitSet;

/**
 * What is secret in a URL, a path or a host: the user and password, what the {@link PairRule} finds
 * in the query and in path parameters, and the fragment. The text need not be valid.
 */
final class UrlRule {
  /** What a sentence may put right behind a URL. */
  private static final String PUNCTUATION = "\"',.:;)";

  private UrlRule() {}

  static void mark(String text, int from, int to, BitSet secret) {
    int authority = afterScheme(text, from, to);
    if (from < to && text.charAt(from) != '/' && authority > next(text, "@/?#", from, to) + 2) {
      // There is no scheme at the start, so this begins with its host.
      markUser(text, from, to, false, secret);
    }
    if (text.startsWith("//", from) && from + 2 <= to) {
      markUser(text, from + 2, to, true, secret);
    }
    for (; authority <= to; authority = afterScheme(text, authority, to)) {
      markUser(text, authority, to, true, secret);
    }
    int fragment = next(text, "#", from, to);
    int query = next(text, "?", from, fragment);
    NamedValueRule.mark(text, from, query, "&;/", secret);
    NamedValueRule.mark(text, query, fragment, "&", secret);
    int at = next(text, ";", from, query);
    while (at < query) {
      int end = next(text, ";/", at + 1, query);
      markParameter(text, at + 1, end, secret);
      at = next(text, ";", end, query);
    }
    while (at < fragment) {
      int end = next(text, "&", at + 1, fragment);
      markParameter(text, at + 1, end, secret);
      at = end;
    }
    secret.set(Math.min(to, fragment + 1), to);
  }

  /** Marks the URLs that stand among other words. */
  static void markAmongWords(String text, int from, int to, BitSet secret) {
    int start = from;
    while (start < to) {
      int stop = next(text, " \n", start, to);
      int end = stop;
      while (start < end && "\"'(<".indexOf(text.charAt(start)) >= 0) {
        start++;
      }
      while (start < end && PUNCTUATION.indexOf(text.charAt(end - 1)) >= 0) {
        end--;
      }
      int at = next(text, "@", start, end);
      // A bare name@domain is a principal or a mail address.
      if (next(text, "/", start, end) < end || (at < end && next(text, ":", start, at) < at)) {
        mark(text, start, end, secret);
      }
      start = stop + 1;
    }
  }

  /** The first index of one of the characters, or {@code to}. */
  static int next(String text, String anyOf, int from, int to) {
    int at = from;
    while (at < to && anyOf.indexOf(text.charAt(at)) < 0) {
      at++;
    }
    return Math.min(at, to);
  }

  /** The index behind the next {@code ://}, or more than any other if there is none. */
  private static int afterScheme(String text, int from, int to) {
    for (int at = next(text, ":", from, to); at + 3 <= to; at = next(text, ":", at + 1, to)) {
      if (text.startsWith("//", at + 1)) {
        return at + 3;
      }
    }
    return Integer.MAX_VALUE;
  }

  private static void markParameter(String text, int from, int to, BitSet secret) {
    int value = next(text, "=", from, to) + 1;
    if (value >= to || text.charAt(value) == '=') {
      // What has no value may be a token by itself, with the padding of Base64.
      if (PairRule.mayHoldToken(text.substring(from, to))) {
        secret.set(from, to);
      }
    } else if (PairRule.isSecret(text.substring(from, value - 1), text.substring(value, to))) {
      secret.set(value, to);
    }
  }

  private static void markUser(String text, int from, int to, boolean inUrl, BitSet secret) {
    int end = next(text, "/?#", from, to);
    int colon = text.startsWith("[", from) ? end : next(text, ":", from, end);
    boolean port = true;
    for (int i = colon + 1; i < end; i++) {
      port &= text.charAt(i) >= '0' && text.charAt(i) <= '9';
    }
    // What follows a colon and is no port is a password, which may hold an unescaped slash.
    boolean password = !port && next(text, "@", from, end) == end;
    int limit = password ? Math.min(to, afterScheme(text, end, to)) : end;
    int at = limit - 1;
    while (at >= from && text.charAt(at) != '@') {
      at--;
    }
    if (at >= from) {
      secret.set(from, at);
    } else if (password && inUrl && next(text, ":", colon + 1, end) == end) {
      secret.set(colon + 1, end);
    }
  }
}
