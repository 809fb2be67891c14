package io.sockpuppet.internal.record;

import io.sockpuppet.internal.secret.Masker;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** A copy of details, in their order. Tests compare the values, so only its text is masked. */
public final class Details extends AbstractMap<String, String> {
  private final Map<String, String> values;
  private final Masker masker;

  private Details(Map<String, String> values, Masker masker) {
    this.values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
    this.masker = masker;
  }

  /** An immutable copy. */
  public static Map<String, String> of(Map<String, String> values, Masker masker) {
    return values.isEmpty() ? Map.of() : new Details(values, masker);
  }

  /** The details as they may be shown. */
  public static Map<String, String> masked(Map<String, String> details, Masker masker) {
    Map<String, String> shown = new LinkedHashMap<>();
    details.forEach((key, value) -> shown.put(key, masker.text(value)));
    return shown;
  }

  @Override
  public Set<Entry<String, String>> entrySet() {
    return values.entrySet();
  }

  @Override
  public String toString() {
    return masked(values, masker).toString();
  }
}
