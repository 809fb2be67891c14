package io.sockpuppet.internal.fault.kinds.tunnel;

import io.sockpuppet.internal.fault.Valve;
import io.sockpuppet.internal.net.Ending;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** What a valve holds back, in order: bytes, and behind them endings. */
final class Backlog {
  /** Charged for each read, so that a flood of tiny ones is bounded too. */
  private static final int OVERHEAD = 64;

  /** One read, or one ending. */
  private static final class Item {
    final long arrived = System.nanoTime();
    final byte[] bytes;
    final @Nullable Ending ending;
    int taken;

    Item(byte[] bytes, @Nullable Ending ending) {
      this.bytes = bytes;
      this.ending = ending;
    }
  }

  private final Queue<Item> items = new ArrayDeque<>();
  private long weight;

  void add(byte[] bytes) {
    add(new Item(bytes, null));
  }

  void add(Ending ending) {
    add(new Item(new byte[0], ending));
  }

  private void add(Item item) {
    items.add(item);
    weight += item.bytes.length + OVERHEAD;
  }

  boolean isEmpty() {
    return items.isEmpty();
  }

  /** About how much memory it holds. */
  long weight() {
    return weight;
  }

  /** When the first item came, by {@link System#nanoTime}. */
  long firstArrived() {
    return items.element().arrived;
  }

  /** How many bytes are left of the first item: none if it is an ending. */
  int firstSize() {
    Item first = items.element();
    return first.bytes.length - first.taken;
  }

  /** Passes on the first item, or as much of it as {@code most} allows. */
  void passFirst(Valve.Pipe pipe, int most) {
    Item first = items.element();
    int from = first.taken;
    int size = Math.min(most, firstSize());
    first.taken += size;
    weight -= size;
    if (first.taken == first.bytes.length) {
      items.remove();
      weight -= OVERHEAD;
    }
    if (first.ending != null) {
      pipe.pass(first.ending);
    } else {
      pipe.pass(
          size == first.bytes.length
              ? first.bytes
              : Arrays.copyOfRange(first.bytes, from, from + size));
    }
  }

  void passAll(Valve.Pipe pipe) {
    while (!isEmpty()) {
      passFirst(pipe, Integer.MAX_VALUE);
    }
  }
}
