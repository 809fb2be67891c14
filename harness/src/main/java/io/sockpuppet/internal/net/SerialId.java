package io.sockpuppet.internal.net;

import io.netty.channel.ChannelId;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A channel id that is unique in this JVM. Netty's own is unique in the world, for which it asks
 * the system about the process and its network interfaces.
 */
final class SerialId implements ChannelId {
  private static final long serialVersionUID = 1;
  private static final AtomicLong LAST = new AtomicLong();

  private final long number = LAST.incrementAndGet();

  @Override
  public String asShortText() {
    return Long.toHexString(number);
  }

  @Override
  public String asLongText() {
    return asShortText();
  }

  @Override
  public int compareTo(ChannelId other) {
    return asLongText().compareTo(other.asLongText());
  }
}
