package io.sockpuppet.internal.protocol.shadowsocks.tcp;

import io.netty.buffer.ByteBuf;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Key;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Method;
import io.sockpuppet.internal.protocol.shadowsocks.replay.Timestamps;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The client's reader: it checks the start of a response, and hands the rest on.
 *
 * <pre>
 * | salt | in 2022 only: 01, time: 8, request's salt, length: 2 | tag | ...
 * </pre>
 */
final class ResponseDecryptor implements Decryptor {
  private final Key key;
  private final byte[] requestSalt;
  private final Clock clock;
  private final FieldBuffer frame = new FieldBuffer();
  private @Nullable Decryptor rest;

  ResponseDecryptor(Key key, byte[] requestSalt, Clock clock) {
    this.key = key;
    this.requestSalt = requestSalt;
    this.clock = clock;
  }

  @Override
  public void decrypt(ByteBuf in, ByteBuf out) {
    if (rest == null) {
      int saltSize = key.method().saltSize();
      int size = key.method().is2022() ? saltSize + 11 + saltSize + 16 : saltSize;
      if (!frame.fill(in, size)) {
        return;
      }
      rest = start(Arrays.copyOf(frame.bytes(), saltSize), size);
    }
    rest.decrypt(in, out);
  }

  @Override
  public @Nullable String unfinishedField() {
    if (rest != null) {
      return rest.unfinishedField();
    }
    return frame.isPartial() ? "response header" : null;
  }

  private Decryptor start(byte[] salt, int size) {
    if (key.method() instanceof Method.Streaming) {
      return new KeystreamDecryptor(key.keystream(salt, false));
    }
    ChunkCipher cipher = new ChunkCipher(key, salt);
    if (!key.method().is2022()) {
      return new ChunkDecryptor(cipher, size, ChunkDecryptor.NO_LENGTH);
    }
    byte[] header = cipher.open(Arrays.copyOfRange(frame.bytes(), salt.length, size));
    if (header == null) {
      throw new BrokenStream("response header", "the response header has a wrong tag");
    }
    if (header[0] != 1) {
      throw new BrokenStream(
          "response header",
          "the header type is " + (header[0] & 0xff) + ", but must be 1 (response)");
    }
    String stale = Timestamps.check(ByteBuffer.wrap(header).getLong(1), clock);
    if (stale != null) {
      throw new BrokenStream("response header", stale);
    }
    if (!Arrays.equals(requestSalt, Arrays.copyOfRange(header, 9, 9 + salt.length))) {
      throw new BrokenStream(
          "response header", "the response header does not echo the request's salt");
    }
    return new ChunkDecryptor(cipher, size, FieldBuffer.u16(header, 9 + salt.length));
  }
}
