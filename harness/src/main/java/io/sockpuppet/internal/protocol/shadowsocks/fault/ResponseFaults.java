package io.sockpuppet.internal.protocol.shadowsocks.fault;

import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.text.Text;
import java.util.List;

/** The Shadowsocks words of the fault vocabulary, and the effects of those that have no keys. */
public enum ResponseFaults implements ResponseFault {
  BAD_TAG(Need.CHUNKS),
  OVERSIZED_LENGTH(Need.LENGTH_CAP),
  REUSE_SALT(Need.SALT),
  WRONG_SALT(Need.HEADER);

  /** All six, in the order of the docs. */
  public static final List<FaultKind> KINDS =
      List.of(
          BAD_TAG.kind("Gives the first payload of a Shadowsocks response a wrong tag."),
          ChunkSize.KIND,
          OVERSIZED_LENGTH.kind("Starts a Shadowsocks response with a chunk length above 0x3FFF."),
          REUSE_SALT.kind("Starts a Shadowsocks response with a salt that has been used before."),
          ClockSkew.KIND,
          WRONG_SALT.kind(
              "Echoes another salt than the request's in a Shadowsocks 2022 response."));

  private final Need needs;

  ResponseFaults(Need needs) {
    this.needs = needs;
  }

  @Override
  public Need needs() {
    return needs;
  }

  @Override
  public void apply(ResponsePlan plan) {
    plan.breakWith(this);
  }

  private FaultKind kind(String summary) {
    String name = "ss-" + Text.word(this);
    return new FaultKind(name, summary, name, List.of(), args -> this);
  }
}
