package io.sockpuppet.internal.wire.http;

import java.util.ArrayList;
import java.util.List;

/** Mends the lines of a header or trailer section as a proxy must before it passes them on. */
final class FieldLines {
  private FieldLines() {}

  /**
   * Joins folded lines (RFC 9112, section 5.2), drops those that continue nothing (2.2), removes
   * blanks before the colon (5.1), and puts a space for each CR and NUL (2.2, and RFC 9110, 5.5).
   *
   * @param lines without their endings, and none of them empty
   */
  static List<String> repair(List<String> lines) {
    List<StringBuilder> fields = new ArrayList<>();
    for (String sent : lines) {
      String line = withoutBreaks(sent);
      int colon = line.indexOf(':');
      if (!Syntax.isBlank(line.charAt(0))) {
        fields.add(
            new StringBuilder(
                colon < 0 ? line : Syntax.trim(line.substring(0, colon)) + line.substring(colon)));
      } else if (!fields.isEmpty()) {
        fields.get(fields.size() - 1).append(' ').append(Syntax.trim(line));
      }
    }
    return fields.stream().map(StringBuilder::toString).toList();
  }

  static String withoutBreaks(String line) {
    return line.replace('\r', ' ').replace('\0', ' ');
  }

  /** The name that the line starts with, or the empty string if it is no field. */
  static String nameOf(String line) {
    String name = line.substring(0, Math.max(0, line.indexOf(':')));
    return name.chars().allMatch(Syntax::isTokenByte) ? name : "";
  }

  /** The field on a line that has a {@link #nameOf name}. */
  static Headers.Header field(String line, int offset) {
    int colon = line.indexOf(':');
    return new Headers.Header(
        line.substring(0, colon), Syntax.trim(line.substring(colon + 1)), offset);
  }
}
