package io.sockpuppet.internal.record;

import io.sockpuppet.Direction;
import io.sockpuppet.recording.Totals;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** Running {@link Totals} by name. Guarded by the recorder's lock. */
final class RunningTotals {
  /** Past this many names the rest are summed under one, so that memory stays bounded. */
  private static final int MOST_NAMES = 10_000;

  private static final String OTHERS = "(others)";

  /** The sums for one name. */
  static final class Sum {
    long connections;
    long up;
    long down;

    void add(Direction direction, int bytes) {
      if (direction == Direction.UP) {
        up += bytes;
      } else {
        down += bytes;
      }
    }
  }

  private final Map<String, Sum> sums = new LinkedHashMap<>();

  /** Counts one more connection under the name, and returns where its bytes are to be added. */
  Sum connect(String name) {
    Sum sum = of(name);
    sum.connections++;
    return sum;
  }

  Sum of(String name) {
    return sums.computeIfAbsent(
        sums.size() < MOST_NAMES || sums.containsKey(name) ? name : OTHERS, key -> new Sum());
  }

  Map<String, Totals> snapshot() {
    Map<String, Totals> copy = new LinkedHashMap<>();
    sums.forEach(
        (name, sum) -> copy.put(name, new Snapshots.OfTotals(sum.connections, sum.up, sum.down)));
    return Collections.unmodifiableMap(copy);
  }
}
