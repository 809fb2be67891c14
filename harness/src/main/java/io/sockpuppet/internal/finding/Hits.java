package io.sockpuppet.internal.finding;

import java.util.List;

/** Reads the text forms of the faults that hit, whose first word is the fault's kind. */
public final class Hits {
  private Hits() {}

  /** The kind of a fault, or the name of a user's own. */
  public static String kind(String fault) {
    return fault.split(" ", 2)[0];
  }

  /** Whether one of the faults is of one of these kinds. */
  public static boolean include(List<String> faults, String... kinds) {
    return faults.stream().map(Hits::kind).anyMatch(List.of(kinds)::contains);
  }
}
