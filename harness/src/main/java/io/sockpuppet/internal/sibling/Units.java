package io.sockpuppet.internal.sibling;

import java.time.Duration;
import java.util.Collection;

/** Values as faults and options spell them. */
public final class Units {
  private Units() {}

  /** Reads {@code 200ms} and the like. */
  public static Duration duration(String text) {
    return io.sockpuppet.internal.text.Units.duration(text);
  }

  /** Writes a duration in the largest unit that fits it exactly. */
  public static String duration(Duration duration) {
    return io.sockpuppet.internal.text.Units.duration(duration);
  }

  /** Reads a size such as {@code 16KiB} that lies in a range. */
  public static int size(String text, int min, int max) {
    return io.sockpuppet.internal.text.Units.size(text, min, max);
  }

  /** Reads a whole number that lies in a range. */
  public static long integer(String text, long min, long max) {
    return io.sockpuppet.internal.text.Units.integer(text, min, max);
  }

  /** Reads {@code true} or {@code false}. */
  public static boolean flag(String text) {
    return io.sockpuppet.internal.text.Units.flag(text);
  }

  /** Reads one of the constants. */
  public static <E extends Enum<E>> E constant(String text, Collection<E> valid) {
    return io.sockpuppet.internal.text.Units.constant(text, valid);
  }
}
