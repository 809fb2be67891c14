package io.sockpuppet.internal.fault.kinds.handshake;

import io.sockpuppet.Bytes;
import io.sockpuppet.Stage;
import io.sockpuppet.internal.fault.Claim;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.fault.StageEffect;
import io.sockpuppet.internal.fault.Step;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.module.Dialect;
import io.sockpuppet.internal.net.Ending;
import java.util.List;

/** {@code truncate bytes=}: sends the beginning of the answer, and closes. */
public record Truncate(int bytes, Stage stage) implements StageEffect {
  private static final Param<Integer> BYTES = FaultKeys.size("bytes", 0);

  public static final FaultKind KIND =
      new FaultKind(
          "truncate",
          "Sends the first bytes of the answer, and closes.",
          "truncate bytes=4",
          List.of(BYTES, FaultKeys.AT_ANSWER),
          args ->
              new Truncate(args.require(BYTES, "4"), args.get(FaultKeys.AT_ANSWER, Stage.REPLY)));

  @Override
  public boolean canHappenIn(Dialect dialect) {
    return dialect.sendsAt(stage);
  }

  @Override
  public boolean ends() {
    return true;
  }

  @Override
  public void apply(Plan plan, Claim claim) {
    plan.replace(
        answer ->
            List.of(
                new Step.Write(Bytes.of(answer.toByteArray(), 0, Math.min(bytes, answer.size()))),
                new Step.End(Ending.CLOSE)));
  }
}
