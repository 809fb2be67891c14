package io.sockpuppet.internal.fault.kinds.handshake;

import io.sockpuppet.Stage;
import io.sockpuppet.internal.fault.Claim;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.fault.StageEffect;
import java.util.List;

/** {@code force-method code=}: chooses a SOCKS5 method, offered or not. */
public record ForceMethod(int code) implements StageEffect {
  private static final Param<Long> CODE = Param.integer("code", 0, 255);

  public static final FaultKind KIND =
      new FaultKind(
          "force-method",
          "Chooses this SOCKS5 method, whether the client offered it or not.",
          "force-method code=2",
          List.of(CODE),
          args -> new ForceMethod(args.require(CODE, "2").intValue()));

  @Override
  public Stage stage() {
    return Stage.METHOD;
  }

  @Override
  public boolean ends() {
    return true;
  }

  @Override
  public void apply(Plan plan, Claim claim) {
    plan.answerWith(claim, code);
  }
}
