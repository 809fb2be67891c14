package io.sockpuppet.internal.text;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes the values that faults and options take. Each error shows a valid example. */
public final class Units {
  private static final List<Unit> TIME =
      List.of(
          new Unit("h", 3_600_000_000_000L),
          new Unit("m", 60_000_000_000L),
          new Unit("s", 1_000_000_000L),
          new Unit("ms", 1_000_000L),
          new Unit("us", 1_000L),
          new Unit("ns", 1));
  private static final List<Unit> SIZE =
      List.of(
          new Unit("GiB", 1L << 30),
          new Unit("MiB", 1L << 20),
          new Unit("KiB", 1L << 10),
          new Unit("", 1),
          new Unit("B", 1),
          new Unit("kB", 1_000),
          new Unit("MB", 1_000_000),
          new Unit("GB", 1_000_000_000));

  private record Unit(String name, long factor) {}

  /** Compiled only once there is text to read. */
  private static final class Quantity {
    static final Pattern FORM = Pattern.compile("(\\d{1,18}(?:\\.\\d{1,9})?) ?([a-zA-Z]*)");
  }

  private Units() {}

  /** Reads {@code 200ms}, {@code 1.5s} and the like. */
  public static Duration duration(String text) {
    return Duration.ofNanos(quantity(text, TIME, "a duration with a unit, like 200ms, 2s or 1m"));
  }

  /** Writes a duration in the largest unit that fits it exactly. */
  public static String duration(Duration duration) {
    return duration.isZero() ? "0s" : format(duration.toNanos(), TIME);
  }

  /** Reads {@code 512}, {@code 16KiB} and the like. */
  public static long size(String text) {
    return quantity(text, SIZE, "a size in bytes, like 512 or 16KiB");
  }

  /** Writes a size in the largest binary unit that fits it exactly. */
  public static String size(long bytes) {
    return bytes == 0 ? "0" : format(bytes, SIZE);
  }

  /** Reads a size that lies in a range. */
  public static int size(String text, int min, int max) {
    long size = size(text);
    if (size < min || size > max) {
      throw expected("a size from " + size(min) + " to " + size(max), text);
    }
    return (int) size;
  }

  /** Reads a whole number, decimal or like {@code 0x5b}, that lies in a range. */
  public static long integer(String text, long min, long max) {
    String range =
        max == Long.MAX_VALUE
            ? (min == Long.MIN_VALUE ? "" : " of at least " + min)
            : " from " + min + " to " + max;
    long value;
    try {
      value =
          text.regionMatches(true, 0, "0x", 0, 2)
              ? Long.parseLong(text.substring(2), 16)
              : Long.parseLong(text);
    } catch (NumberFormatException e) {
      throw expected("a whole number" + range, text);
    }
    if (value < min || value > max) {
      throw expected("a whole number" + range, text);
    }
    return value;
  }

  /** Reads a number from 0 to 1. */
  public static double fraction(String text) {
    if (!text.matches("\\d++|\\d*+\\.\\d++") || Double.parseDouble(text) > 1) {
      throw expected("a number from 0 to 1, like 0.3", text);
    }
    return Double.parseDouble(text);
  }

  /** Writes a number with no exponent and no trailing zeros. */
  public static String fraction(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }

  /** Reads {@code true} or {@code false}, in any letter case. */
  public static boolean flag(String text) {
    return switch (Text.word(text)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw expected("true or false", text);
    };
  }

  /** Reads one of the constants, spelt as {@link Text#word(Enum)} does. */
  public static <E extends Enum<E>> E constant(String text, Collection<E> valid) {
    String word = Text.word(text);
    return valid.stream()
        .filter(constant -> Text.word(constant).equals(word))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    Text.unknown("value", text, valid.stream().map(Text::word).toList())));
  }

  private static long quantity(String text, List<Unit> units, String what) {
    Matcher matcher = Quantity.FORM.matcher(text);
    if (matcher.matches()) {
      for (Unit unit : units) {
        if (unit.name.equalsIgnoreCase(matcher.group(2))) {
          try {
            return new BigDecimal(matcher.group(1))
                .multiply(BigDecimal.valueOf(unit.factor))
                .longValueExact();
          } catch (ArithmeticException e) {
            throw expected(what + ", neither too large nor too fine", text);
          }
        }
      }
    }
    throw expected(what, text);
  }

  private static String format(long value, List<Unit> units) {
    Unit unit = units.stream().filter(u -> value % u.factor == 0).findFirst().orElseThrow();
    return value / unit.factor + unit.name;
  }

  private static IllegalArgumentException expected(String what, String text) {
    return new IllegalArgumentException("expected " + what + ", but got " + Text.quote(text));
  }
}
