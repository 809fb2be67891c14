package io.sockpuppet.internal.wire.http;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a sender may put on the lines around its chunks (RFC 9112, section 7.1). */
final class ChunkRules {
  private static final String TOKEN = "[\\w!#$%&'*+.^`|~-]++";
  private static final String QUOTED =
      "\"(?:[\\t !#-\\[\\]-~\\x80-\\xff]|\\\\[\\t -~\\x80-\\xff])*+\"";

  /** The grammar has room for blanks here, but a sender must not use it (RFC 9110, 5.6.3). */
  private static final Pattern EXTENSION =
      Pattern.compile(";" + TOKEN + "(?:=(?:" + TOKEN + "|" + QUOTED + "))?+");

  /** These are needed before the body, so they cannot follow it (RFC 9110, section 6.5.1). */
  private static final Set<String> NO_TRAILERS =
      Set.of(
          "content-length",
          "transfer-encoding",
          "trailer",
          "host",
          "connection",
          "expect",
          "authorization",
          "proxy-authorization");

  private ChunkRules() {}

  /** Whether this text behind a chunk's size is a list of extensions, which may be empty. */
  static boolean areExtensions(String text) {
    Matcher extension = EXTENSION.matcher(text);
    int end = 0;
    while (extension.region(end, text.length()).lookingAt()) {
      end = extension.end();
    }
    return end == text.length();
  }

  /** What is wrong with a trailer's line, or null. It quotes nothing that could be a secret. */
  static @Nullable String trailerMistake(String line) {
    String name = FieldLines.nameOf(line).toLowerCase(Locale.ROOT);
    if (name.isEmpty()) {
      return "a trailer does not start with a name and a colon";
    } else if (line.chars().anyMatch(Syntax::isControl)) {
      return "a trailer holds a control character";
    }
    return NO_TRAILERS.contains(name) ? name + " is sent as a trailer, which it cannot be" : null;
  }
}
