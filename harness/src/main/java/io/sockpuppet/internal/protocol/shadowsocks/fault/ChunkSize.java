package io.sockpuppet.internal.protocol.shadowsocks.fault;

import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.text.Units;
import java.util.List;

/** {@code ss-chunk size=}: puts at most this much payload in each chunk. It is within the rules. */
record ChunkSize(int size) implements ResponseFault {
  private static final Param<Integer> SIZE = Param.of("size", text -> Units.size(text, 1, 0xffff));

  static final FaultKind KIND =
      new FaultKind(
          "ss-chunk",
          "Cuts a Shadowsocks response into chunks of at most this size.",
          "ss-chunk size=1",
          List.of(SIZE),
          args -> new ChunkSize(args.require(SIZE, "1")));

  @Override
  public Need needs() {
    return Need.CHUNKS;
  }

  @Override
  public void apply(ResponsePlan plan) {
    plan.limitChunks(size);
  }
}
