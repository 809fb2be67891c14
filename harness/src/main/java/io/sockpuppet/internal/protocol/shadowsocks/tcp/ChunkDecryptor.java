package io.sockpuppet.internal.protocol.shadowsocks.tcp;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * Reads the chunks of the 2017 and 2022 editions.
 *
 * <pre>
 * | length: 2 | tag | payload | tag |
 * </pre>
 */
final class ChunkDecryptor implements Decryptor {
  static final int NO_LENGTH = -1;

  private final ChunkCipher cipher;
  private final FieldBuffer frame = new FieldBuffer();
  private final byte[] lengthField = new byte[2];
  private long offset;
  private int length;

  /** Starts at {@code offset} in the stream: at a length, or at a payload whose length is given. */
  ChunkDecryptor(ChunkCipher cipher, long offset, int length) {
    this.cipher = cipher;
    this.offset = offset;
    this.length = length;
  }

  @Override
  public void decrypt(ByteBuf in, ByteBuf out) {
    while (true) {
      int size = (length == NO_LENGTH ? 2 : length) + cipher.tagSize();
      if (!frame.fill(in, size)) {
        return;
      }
      if (length == NO_LENGTH) {
        open(size, lengthField, 0);
        length = FieldBuffer.u16(lengthField, 0);
        if (length > cipher.maxChunk()) {
          throw new BrokenStream(
              "chunk length", tooLong(length, cipher) + " (byte " + offset + " of the stream)");
        }
      } else {
        out.ensureWritable(length);
        open(size, out.array(), out.arrayOffset() + out.writerIndex());
        out.writerIndex(out.writerIndex() + length);
        length = NO_LENGTH;
      }
      offset += size;
    }
  }

  @Override
  public @Nullable String unfinishedField() {
    return length != NO_LENGTH || frame.isPartial() ? field() : null;
  }

  static String tooLong(int length, ChunkCipher cipher) {
    return "the chunk length is " + length + ", but must be at most " + cipher.maxChunk();
  }

  private void open(int size, byte[] out, int outOffset) {
    if (!cipher.open(frame.bytes(), size, out, outOffset)) {
      throw new BrokenStream(
          field(), "the " + field() + " has a wrong tag (byte " + offset + " of the stream)");
    }
  }

  private String field() {
    return length == NO_LENGTH ? "chunk length" : "chunk payload";
  }
}
