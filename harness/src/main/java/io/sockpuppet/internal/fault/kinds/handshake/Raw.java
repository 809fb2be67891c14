package io.sockpuppet.internal.fault.kinds.handshake;

import io.sockpuppet.Bytes;
import io.sockpuppet.Stage;
import io.sockpuppet.internal.fault.Args;
import io.sockpuppet.internal.fault.Claim;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.fault.StageEffect;
import io.sockpuppet.internal.fault.Step;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.module.Dialect;
import java.util.List;

/** {@code raw hex=} or {@code text=}: other bytes in place of the answer. The handshake goes on. */
public record Raw(Bytes bytes, Stage stage) implements StageEffect {
  private static final Param<Bytes> HEX = Param.of("hex", Bytes::ofHex);
  private static final Param<Bytes> TEXT = Param.of("text", Bytes::ofUtf8);

  public static final FaultKind KIND =
      new FaultKind(
          "raw",
          "Sends these bytes in place of the answer, and goes on.",
          "raw hex=045a000000000000",
          List.of(HEX, TEXT, FaultKeys.AT),
          Raw::of);

  private static Raw of(Args args) {
    FaultKeys.notBoth(args, HEX, TEXT);
    Bytes text = args.find(TEXT);
    return new Raw(
        text != null ? text : args.require(HEX, "0500"), args.get(FaultKeys.AT, Stage.REPLY));
  }

  @Override
  public boolean canHappenIn(Dialect dialect) {
    return stage == Stage.ACCEPT || dialect.sendsAt(stage);
  }

  @Override
  public boolean ends() {
    return true;
  }

  @Override
  public void apply(Plan plan, Claim claim) {
    plan.replace(answer -> List.of(new Step.Write(bytes)));
  }
}
