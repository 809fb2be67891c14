package io.sockpuppet.internal.protocol.shadowsocks.tcp;

import io.netty.buffer.ByteBuf;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Hashes;
import java.util.function.Supplier;

/**
 * Writes the chunks of the 2017 and 2022 editions. The fixed-length header of the 2022 edition is a
 * first length field that has more in front of the length.
 */
final class ChunkEncryptor implements Encryptor {
  private final ChunkCipher cipher;
  private final ChunkQuirks quirks;
  private final byte[] preamble;
  private final Supplier<byte[]> beforeFirstLength;
  private final FieldBuffer frame = new FieldBuffer();
  private final byte[] lengthField = new byte[2];
  private boolean started;

  ChunkEncryptor(
      ChunkCipher cipher, ChunkQuirks quirks, byte[] preamble, Supplier<byte[]> beforeFirstLength) {
    this.cipher = cipher;
    this.quirks = quirks;
    this.preamble = preamble;
    this.beforeFirstLength = beforeFirstLength;
  }

  @Override
  public void encrypt(ByteBuf in, ByteBuf out) {
    int most = Math.min(quirks.chunkSize(), cipher.maxChunk());
    while (in.isReadable()) {
      int length = Math.min(in.readableBytes(), most);
      frame.fill(in, length);
      lengthField[0] = (byte) (length >> 8);
      lengthField[1] = (byte) length;
      if (started) {
        cipher.seal(lengthField, 2, out);
        cipher.seal(frame.bytes(), length, out);
      } else {
        started = true;
        writeFirst(length, out);
      }
    }
  }

  private void writeFirst(int length, ByteBuf out) {
    if (quirks.oversizedLength()) {
      lengthField[0] |= 0x40;
    }
    out.writeBytes(preamble);
    byte[] header = Hashes.join(beforeFirstLength.get(), lengthField);
    cipher.seal(header, header.length, out);
    cipher.seal(frame.bytes(), length, out);
    if (quirks.badTag()) {
      int last = out.writerIndex() - 1;
      out.setByte(last, out.getByte(last) ^ 1);
    }
  }
}
