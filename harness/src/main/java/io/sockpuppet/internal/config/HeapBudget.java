package io.sockpuppet.internal.config;

import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How much may be configured: as much as fits in half of the heap, by a fixed weight for each item.
 * A JVM that has run out of memory cannot even answer a signal, so what does not fit is refused. A
 * limit that grows with the heap refuses nothing that there is ample room for.
 */
public record HeapBudget(long heapMebibytes) {
  /** The budget of this JVM. Collectors report a little less than {@code -Xmx}, so it rounds up. */
  public static final HeapBudget JVM =
      new HeapBudget((((Runtime.getRuntime().maxMemory() - 1) >> 24) + 1) * 16);

  /** What is counted. Each weight is somewhat more than the item takes when it is idle. */
  public enum Item {
    PROXY("proxies", 8 << 10),
    ORIGIN("origins", 8 << 10),
    FAULT("faults", 1 << 10),
    ROUTE("routes", 512),
    USER("users", 512),
    OPTION("options", 512);

    /** The text is kept as written, as parsed, and again while it is shown. */
    private static final int BYTES_FOR_A_CHARACTER = 6;

    /** So much text is in an item's own weight. */
    private static final int USUAL_TEXT = 64;

    private final String plural;
    private final int bytes;

    Item(String plural, int bytes) {
      this.plural = plural;
      this.bytes = bytes;
    }

    /** The weight of so many with short texts. */
    public long times(long count) {
      return count * bytes;
    }

    /** The weight of one that is written so. */
    public long weigh(String text) {
      return bytes + (long) BYTES_FOR_A_CHARACTER * Math.max(0, text.length() - USUAL_TEXT);
    }
  }

  /**
   * Throws {@link IllegalArgumentException} if the weight is more than the budget.
   *
   * @param added what was added last, for the message
   */
  public void check(long weight, Item added) {
    long budget = heapMebibytes << 19;
    if (weight > budget) {
      throw new IllegalArgumentException(
          Stream.of(Item.values())
              .map(item -> String.format(Locale.ROOT, "%,d %s", budget / item.bytes, item.plural))
              .collect(
                  Collectors.joining(
                      " or ",
                      "no room for so many "
                          + added.plural
                          + ": with a heap of "
                          + heapMebibytes
                          + " MiB the limit is ",
                      ", and less of each in a mix or with long texts; raise it with -Xmx"
                          + (added == Item.FAULT
                              ? ". A removed fault counts until a reset"
                              : ""))));
    }
  }
}
