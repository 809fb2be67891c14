package io.sockpuppet.internal.fault;

import io.sockpuppet.Direction;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A datagram on its way past the faults, which write on it what is to happen. */
public final class PendingDatagram {
  private final Direction direction;
  private final long number;
  private final byte[] payload;

  /** Why it is not passed on. Later faults do not see it. */
  public @Nullable String dropReason;

  /** How often it is sent. */
  public int copies = 1;

  /** How long it is held first. */
  public Duration delay = Duration.ZERO;

  /** After that, it waits at most this long for another datagram to overtake it. */
  public Duration givesWay = Duration.ZERO;

  /** The datagram with this number, from 1, among those of its association and direction. */
  public PendingDatagram(Direction direction, long number, byte[] payload) {
    this.direction = direction;
    this.number = number;
    this.payload = payload;
  }

  public Direction direction() {
    return direction;
  }

  public long number() {
    return number;
  }

  /** The bytes that will be sent, which a fault may change. */
  public byte[] payload() {
    return payload;
  }
}
