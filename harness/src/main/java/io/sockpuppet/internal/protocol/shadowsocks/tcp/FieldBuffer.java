package io.sockpuppet.internal.protocol.shadowsocks.tcp;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;

/** Gathers a field of known size from pieces. Its array is used again for the next field. */
final class FieldBuffer {
  private byte[] bytes = new byte[0];
  private int filled;

  /** Takes what is missing of {@code size} bytes. True if they are now all in {@link #bytes()}. */
  boolean fill(ByteBuf in, int size) {
    if (bytes.length < size) {
      bytes = Arrays.copyOf(bytes, Math.max(size, Math.min(2 * bytes.length, 0x4020)));
    }
    int count = Math.min(size - filled, in.readableBytes());
    in.readBytes(bytes, filled, count);
    filled += count;
    if (filled < size) {
      return false;
    }
    filled = 0;
    return true;
  }

  byte[] bytes() {
    return bytes;
  }

  /** Whether a field has been begun and not finished. */
  boolean isPartial() {
    return filled > 0;
  }

  static int u16(byte[] bytes, int offset) {
    return (bytes[offset] & 0xff) << 8 | (bytes[offset + 1] & 0xff);
  }
}
