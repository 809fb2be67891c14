package io.sockpuppet.internal.protocol.shadowsocks.tcp;

/**
 * The ways in which faults make a response stream odd or wrong.
 *
 * @param chunkSize the most payload in a chunk, if that is less than the edition allows
 * @param badTag whether the first payload has a wrong tag
 * @param oversizedLength whether the first length has a reserved bit set
 */
public record ChunkQuirks(int chunkSize, boolean badTag, boolean oversizedLength) {
  /** A stream as the specification has it. */
  public static final ChunkQuirks NONE = new ChunkQuirks(Integer.MAX_VALUE, false, false);
}
