package io.sockpuppet.internal.fault;

import static java.util.Objects.requireNonNull;

import io.sockpuppet.Fault;
import io.sockpuppet.Protocol;
import io.sockpuppet.internal.config.HeapBudget;
import io.sockpuppet.internal.config.HeapBudget.Item;
import io.sockpuppet.internal.text.HostPattern;
import java.util.Collections;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link Fault}: a kind and its keys, checked when it is made. */
public final class FaultSpec implements Fault {
  private final FaultKind kind;
  private final Args args;
  private final Effect effect;
  private final Selector selector;
  private final Set<Protocol> protocols;
  private final String text;

  /** Checks that the keys fit together, or throws {@link IllegalArgumentException}. */
  public FaultSpec(FaultKind kind, Args args) {
    this.kind = kind;
    this.args = args;
    this.effect = kind.effect().apply(args);
    this.selector = Selector.of(args);
    this.protocols = selector.narrow(effect);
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
  public boolean canHappenIn(Protocol protocol) {
    return protocols.contains(protocol);
  }

  /** Throws unless the fault can happen on a proxy that speaks these protocols. */
  public void checkAppliesTo(Set<Protocol> served) {
    if (Collections.disjoint(protocols, served)) {
      throw FaultText.error(
          text,
          "it cannot happen on a proxy that speaks "
              + labels(served, " and ")
              + "; it needs "
              + labels(protocols, " or "),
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

  private static String labels(Set<Protocol> protocols, String joiner) {
    return protocols.stream()
        .filter(p -> p != Protocol.UNKNOWN)
        .sorted()
        .map(Protocol::label)
        .collect(Collectors.joining(joiner));
  }
}
