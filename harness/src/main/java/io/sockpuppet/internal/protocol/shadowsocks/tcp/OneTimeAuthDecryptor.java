package io.sockpuppet.internal.protocol.shadowsocks.tcp;

import io.netty.buffer.ByteBuf;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Hashes;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Keystream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads the chunks of one-time auth, which lie inside the stream cipher and only go up.
 *
 * <pre>
 * | length: 2 | HMAC-SHA1: 10 | payload |
 * </pre>
 */
final class OneTimeAuthDecryptor implements Decryptor {
  private static final int HEAD = 2 + Hashes.ONE_TIME_AUTH_SIZE;

  private final Keystream keystream;
  private final byte[] iv;
  private final FieldBuffer frame = new FieldBuffer();
  private byte @Nullable [] head;
  private int number;

  OneTimeAuthDecryptor(Keystream keystream, byte[] iv) {
    this.keystream = keystream;
    this.iv = iv;
  }

  @Override
  public void decrypt(ByteBuf in, ByteBuf out) {
    while (true) {
      int size = head == null ? HEAD : FieldBuffer.u16(head, 0);
      if (!frame.fill(in, size)) {
        return;
      }
      byte[] plain = keystream.apply(Arrays.copyOf(frame.bytes(), size));
      if (head == null) {
        head = plain;
        continue;
      }
      if (!Arrays.equals(Hashes.chunkCode(iv, number, plain), Arrays.copyOfRange(head, 2, HEAD))) {
        throw new BrokenStream(
            "one-time auth code", "chunk " + number + " has a wrong one-time auth code");
      }
      out.writeBytes(plain);
      number++;
      head = null;
    }
  }

  @Override
  public @Nullable String unfinishedField() {
    return head != null ? "chunk payload" : frame.isPartial() ? "chunk header" : null;
  }
}
