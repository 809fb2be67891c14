package io.sockpuppet.junit.internal.assertions;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.sibling.Secrets;
import io.sockpuppet.internal.sibling.Text;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.recording.Recording;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The phrases that failure messages share. */
public final class FailureText {
  private static final int MAX_LINES = 200;
  private static final int MAX_ITEMS = 20;

  private FailureText() {}

  /** The whole message: the explanation, how long was waited, and the transcript. */
  static String failure(Verdict verdict, Duration timeout, String transcript) {
    String message = verdict.explain();
    if (verdict.isPending() && !timeout.isZero()) {
      message += "\nWaited " + time(timeout) + ".";
    }
    return transcript.isBlank() ? message : message + "\n\n" + shorten(transcript);
  }

  static String time(Duration time) {
    long millis = time.toMillis();
    return millis % 1000 == 0 ? millis / 1000 + " s" : millis + " ms";
  }

  /** The start and the end of a long transcript. */
  public static String shorten(String transcript) {
    List<String> lines = transcript.stripTrailing().lines().toList();
    if (lines.size() <= MAX_LINES) {
      return String.join("\n", lines);
    }
    return String.join("\n", lines.subList(0, MAX_LINES / 2))
        + "\n... "
        + Text.count(lines.size() - MAX_LINES, "line")
        + " left out ...\n"
        + String.join("\n", lines.subList(lines.size() - MAX_LINES / 2, lines.size()));
  }

  /** {@code [a, b]}, cut short if it is long. */
  public static String list(Collection<?> items) {
    String more = items.size() > MAX_ITEMS ? ", and " + (items.size() - MAX_ITEMS) + " more" : "";
    return items.stream()
        .limit(MAX_ITEMS)
        .map(String::valueOf)
        .collect(Collectors.joining(", ", "[", more + "]"));
  }

  /** A fault's text form in quotes, with the secrets of its headers masked. */
  public static String fault(String text) {
    return Text.quote(Secrets.definition(text));
  }

  /** A header's value in quotes, unless it holds a secret. */
  static String headerValue(String name, String value) {
    return Secrets.isSecretHeader(name, value) ? Secrets.MASK : Text.quote(value);
  }

  static String user(Handshake handshake) {
    return handshake
        .username()
        .map(name -> "the user " + Text.quote(Secrets.user(name, handshake)))
        .orElse("no user");
  }

  public static String method(int code) {
    return switch (code) {
      case 0 -> "no-auth";
      case 1 -> "GSS-API";
      case 2 -> "username/password";
      case 255 -> "none acceptable";
      default -> String.format(Locale.ROOT, "0x%02x", code);
    };
  }

  public static String direction(Direction direction) {
    return direction == Direction.BOTH ? "in both directions" : "going " + Text.word(direction);
  }

  /** The transcript of one connection, or nothing if it was not kept. */
  public static String transcript(Recording recording, long connectionId) {
    return recording.connections().stream()
        .filter(c -> c.id() == connectionId)
        .findFirst()
        .map(Connection::transcript)
        .orElse("");
  }
}
