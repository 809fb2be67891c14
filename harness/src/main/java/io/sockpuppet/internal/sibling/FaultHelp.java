package io.sockpuppet.internal.sibling;

import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.FaultKinds;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.Selector;
import java.util.List;

/** A kind of fault that text can name, as a help text describes it. */
public record FaultHelp(String name, String summary, String example, List<String> keys) {
  /** Every kind, in the order of the manual. */
  public static List<FaultHelp> all() {
    return FaultKinds.ALL.stream().map(FaultHelp::of).toList();
  }

  /** The kind of that name, or else an exception that names one that is near. */
  public static FaultHelp named(String word) {
    return of(FaultKinds.named(word));
  }

  /** Whether text can name the kind, as it cannot a user's own. */
  public static boolean isBuiltIn(String kind) {
    return FaultKinds.ALL.stream().anyMatch(known -> known.name().equals(kind));
  }

  /** The keys that every kind takes. */
  public static List<String> selectorKeys() {
    return names(Selector.PARAMS);
  }

  private static FaultHelp of(FaultKind kind) {
    return new FaultHelp(kind.name(), kind.summary(), kind.example(), names(kind.params()));
  }

  private static List<String> names(List<Param<?>> params) {
    return params.stream().map(Param::name).toList();
  }
}
