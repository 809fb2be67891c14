package io.sockpuppet.internal.fault.kinds;

import io.sockpuppet.Direction;
import java.util.SplittableRandom;

/** The damage that the corrupting faults do to a byte. */
public final class BitFlip {
  private BitFlip() {}

  /** Each direction has its own half of the byte, so that an echo cannot undo the damage. */
  public static void apply(byte[] bytes, int index, Direction way, SplittableRandom random) {
    bytes[index] ^= (byte) ((way == Direction.UP ? 0x01 : 0x10) << random.nextInt(4));
  }
}
