package io.sockpuppet.internal.fault;

import io.sockpuppet.Direction;

/** An effect on payload, which goes one way or the other. */
public interface PayloadEffect extends Effect {
  /** Which way it acts. */
  Direction direction();

  /** Whether it acts on what goes up, or down. */
  default boolean acts(Direction way) {
    return direction() == way || direction() == Direction.BOTH;
  }
}
