package io.sockpuppet.internal.protocol.shadowsocks.fault;

import io.sockpuppet.internal.protocol.shadowsocks.cipher.Key;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.ChunkQuirks;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.Encryptor;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.Streams;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** What the faults want of one response stream. */
public final class ResponsePlan {
  private final List<String> faults = new ArrayList<>(0);
  private int chunkSize = Integer.MAX_VALUE;
  private boolean badTag;
  private boolean oversizedLength;
  private boolean reuseSalt;
  private boolean wrongSalt;
  private Duration skew = Duration.ZERO;

  /** Lets the fault with this text form write on it. */
  public void add(String fault, ResponseFault effect) {
    faults.add(fault);
    effect.apply(this);
  }

  void breakWith(ResponseFaults defect) {
    switch (defect) {
      case BAD_TAG -> badTag = true;
      case OVERSIZED_LENGTH -> oversizedLength = true;
      case REUSE_SALT -> reuseSalt = true;
      case WRONG_SALT -> wrongSalt = true;
    }
  }

  void limitChunks(int size) {
    chunkSize = Math.min(chunkSize, size);
  }

  void shiftClock(Duration by) {
    skew = skew.plus(by);
  }

  /** The text forms of the faults that wrote on it. */
  public List<String> faults() {
    return List.copyOf(faults);
  }

  /** Whether the response must start with a salt that has been used before. */
  public boolean reusesSalt() {
    return reuseSalt;
  }

  /** Starts the stream, given the true salt of the request and the true time. */
  public Encryptor start(Key key, byte[] salt, byte[] requestSalt, Clock clock) {
    byte[] echoed = requestSalt.clone();
    if (wrongSalt) {
      echoed[echoed.length - 1] ^= 1;
    }
    ChunkQuirks quirks = new ChunkQuirks(chunkSize, badTag, oversizedLength);
    return Streams.response(key, salt, echoed, Clock.offset(clock, skew), quirks);
  }
}
