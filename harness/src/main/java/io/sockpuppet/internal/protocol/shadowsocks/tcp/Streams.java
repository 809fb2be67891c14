package io.sockpuppet.internal.protocol.shadowsocks.tcp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.sockpuppet.Target;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Hashes;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Key;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Method;
import io.sockpuppet.internal.wire.Parser;
import io.sockpuppet.internal.wire.SocksAddress;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.util.List;

/** Starts the codec that a key's method calls for. Salts and time come from the caller. */
public final class Streams {
  private Streams() {}

  /** The server's reader of requests. A stream cipher's key must be the only one. */
  public static Parser<Opening> requestParser(List<Key> keys) {
    return keys.get(0).method() instanceof Method.Streaming
        ? new StreamRequestParser(keys.get(0))
        : new AeadRequestParser(keys);
  }

  /** The server's writer. Only the 2022 edition uses the request's salt and the clock. */
  public static Encryptor response(
      Key key, byte[] salt, byte[] requestSalt, Clock clock, ChunkQuirks quirks) {
    if (key.method() instanceof Method.Streaming) {
      return new KeystreamEncryptor(key, salt);
    }
    return new ChunkEncryptor(
        new ChunkCipher(key, salt), quirks, salt, () -> header(key, 1, clock, requestSalt));
  }

  /**
   * The client's writer. The request is appended to the heap buffer {@code out} at once, without
   * payload, since the target may be the first to speak.
   *
   * @param padding for the 2022 edition, from 1 to 900
   */
  public static Encryptor request(
      Key key, byte[] salt, Target target, Clock clock, int padding, ByteBuf out) {
    byte[] header = SocksAddress.write(target);
    Encryptor encryptor;
    if (key.method() instanceof Method.Streaming method) {
      encryptor = new KeystreamEncryptor(key, salt);
      if (method.oneTimeAuth()) {
        header[0] |= StreamRequestParser.ONE_TIME_AUTH;
        encryptor.encrypt(
            Unpooled.wrappedBuffer(Hashes.join(header, key.oneTimeAuth(salt, header))), out);
        return withOneTimeAuth(encryptor, salt);
      }
    } else {
      byte[] preamble = Hashes.join(salt, key.streamIdentity(salt));
      encryptor =
          new ChunkEncryptor(
              new ChunkCipher(key, salt),
              ChunkQuirks.NONE,
              preamble,
              () -> header(key, 0, clock, new byte[0]));
      if (key.method().is2022()) {
        header =
            ByteBuffer.allocate(header.length + 2 + padding)
                .put(header)
                .putShort((short) padding)
                .array();
      }
    }
    encryptor.encrypt(Unpooled.wrappedBuffer(header), out);
    return encryptor;
  }

  /** The client's reader. */
  public static Decryptor responseReader(Key key, byte[] requestSalt, Clock clock) {
    return new ResponseDecryptor(key, requestSalt, clock);
  }

  private static byte[] header(Key key, int type, Clock clock, byte[] requestSalt) {
    if (!key.method().is2022()) {
      return new byte[0];
    }
    return ByteBuffer.allocate(9 + requestSalt.length)
        .put((byte) type)
        .putLong(clock.instant().getEpochSecond())
        .put(requestSalt)
        .array();
  }

  private static Encryptor withOneTimeAuth(Encryptor cipher, byte[] iv) {
    return new Encryptor() {
      private int number;

      @Override
      public void encrypt(ByteBuf in, ByteBuf out) {
        while (in.isReadable()) {
          byte[] data = new byte[Math.min(in.readableBytes(), 0x3fff)];
          in.readBytes(data);
          byte[] length = {(byte) (data.length >> 8), (byte) data.length};
          cipher.encrypt(
              Unpooled.wrappedBuffer(
                  Hashes.join(length, Hashes.chunkCode(iv, number++, data), data)),
              out);
        }
      }
    };
  }
}
