package io.sockpuppet.internal.config;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Collects a builder's options, and decides what it means when one is given again. In one source,
 * such as a URI's query, the lists of an option add up. A later source overrides an earlier one.
 */
public final class OptionValues {
  private final List<Setting.Value<?>> values = new ArrayList<>();

  /** Where in {@code values} the present source has put each setting. */
  private final Map<Setting<?>, Integer> inSource = new HashMap<>();

  /** Adds a value that stands alone, as one from a call to the builder does. */
  public void set(Setting.Value<?> value) {
    inSource.remove(value.setting());
    values.add(value);
  }

  /** Adds a value to the present source. A list joins the one before; any other replaces it. */
  public void add(Setting.Value<?> value) {
    Integer earlier = inSource.get(value.setting());
    if (earlier != null && value.value() instanceof List<?> more) {
      values.set(earlier, joined(values.get(earlier), more));
    } else {
      inSource.put(value.setting(), values.size());
      values.add(value);
    }
  }

  /** The same, but throws {@link IllegalArgumentException} rather than replace a value. */
  public void addWithoutLoss(Setting.Value<?> value) {
    Integer earlier = inSource.get(value.setting());
    if (earlier != null
        && !value.setting().isRepeatable()
        && !(value.value() instanceof List)
        && !values.get(earlier).equals(value)) {
      throw new IllegalArgumentException(
          "option " + value + " takes one value, but is given several");
    }
    add(value);
  }

  /** Ends the present source. */
  public void endSource() {
    inSource.clear();
  }

  /** All values so far, oldest first. */
  public List<Setting.Value<?>> toList() {
    return List.copyOf(values);
  }

  @SuppressWarnings("unchecked") // Both lists came from the one setting's parser.
  private static <T> Setting.Value<T> joined(Setting.Value<T> first, List<?> more) {
    Set<Object> all = new LinkedHashSet<>((List<?>) first.value());
    all.addAll(more);
    return first.setting().to((T) List.copyOf(all));
  }
}
