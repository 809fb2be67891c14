package io.sockpuppet.internal.fault;

import static java.util.Objects.requireNonNull;

import io.sockpuppet.Fault;
import io.sockpuppet.internal.config.HeapBudget;
import io.sockpuppet.internal.config.HeapBudget.Item;
import io.sockpuppet.internal.module.Dialect;
import io.sockpuppet.internal.module.Modules;
import io.sockpuppet.internal.text.HostPattern;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link Fault}: a kind and its keys, checked when it is made. */
public final class FaultSpec implements Fault {
  private final FaultKind kind;
  private final Args args;
  private final Effect effect;
  private final Selector selector;

  private final String text;

  /** Checks that the keys fit together, or throws {@link IllegalArgumentException}. */
  public FaultSpec(FaultKind kind, Args args) {
    this.kind = kind;
    this.args = args;
    this.effect = kind.effect().apply(args);
    this.selector = Selector.of(args);
    selector.checkCanMatch(effect);
    this.text = FaultText.format(kind, args);
  }

  /** The spec behind a fault. */
  public static FaultSpec of(Fault fault) {
    if (requireNonNull(fault, "fault") instanceof FaultSpec spec) {
      return spec;
    }
    throw new IllegalArgumentException(
        "Make faults with Faults or Fault.parse, not by implementing Fault: "
            + fault.getClass().getName());
  }

  public Effect effect() {
    return effect;
  }

  public Selector selector() {
    return selector;
  }

  /** What it counts as against the {@link HeapBudget}. */
  public long weight() {
    HostPattern host = selector.host();
    return Item.FAULT.weigh(text) + (host == null ? 0 : host.compiledSize());
  }

  /** Whether its effect and its selector both allow the protocol. */
  public boolean canHappenIn(Dialect dialect) {
    return selector.allows(effect, dialect);
  }

  /** Throws unless the fault can happen on a proxy that speaks these protocols. */
  public void checkAppliesTo(List<Dialect> served) {
    if (served.stream().noneMatch(this::canHappenIn)) {
      throw FaultText.error(
          text,
          "it cannot happen on a proxy that speaks "
              + labels(served.stream(), " and ")
              + "; it needs "
              + labels(Modules.dialects().filter(this::canHappenIn), " or "),
          null);
    }
  }

  /** Runs a check of the effect, and adds the fault's text to what it throws. */
  public void checkWith(Consumer<Effect> check) {
    try {
      check.accept(effect);
    } catch (IllegalArgumentException e) {
      throw FaultText.error(text, String.valueOf(e.getMessage()), e);
    }
  }

  @Override
  public String kind() {
    return kind.name();
  }

  @Override
  public Fault with(String key, String value) {
    try {
      return new FaultSpec(kind, args.with(FaultText.param(kind, key), value));
    } catch (IllegalArgumentException e) {
      throw FaultText.error(text + " " + key + "=" + value, String.valueOf(e.getMessage()), e);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FaultSpec that
        && kind.equals(that.kind)
        && args.meaning().equals(that.args.meaning());
  }

  @Override
  public int hashCode() {
    return kind.name().hashCode() * 31 + args.meaning().hashCode();
  }

  @Override
  public String toString() {
    return text;
  }

  private static String labels(Stream<Dialect> dialects, String joiner) {
    return dialects
        .sorted(Comparator.comparing(Dialect::protocol))
        .map(Dialect::label)
        .distinct()
        .collect(Collectors.joining(joiner));
  }
}
