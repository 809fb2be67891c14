package io.sockpuppet.knock;

import io.sockpuppet.Bytes;
import io.sockpuppet.Stage;
import io.sockpuppet.internal.fault.Claim;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.fault.StageEffect;
import io.sockpuppet.internal.fault.Step;
import io.sockpuppet.internal.module.Dialect;
import java.util.List;
import java.util.Locale;

/** {@code knock-shout}: the reply in upper case. */
record Shout() implements StageEffect {
  static final FaultKind KIND =
      new FaultKind(
          "knock-shout",
          "Sends the reply in upper case.",
          "knock-shout",
          List.of(),
          args -> new Shout());

  @Override
  public boolean canHappenIn(Dialect dialect) {
    return dialect.equals(KnockModule.KNOCK);
  }

  @Override
  public Stage stage() {
    return Stage.REPLY;
  }

  @Override
  public boolean ends() {
    return true;
  }

  @Override
  public void apply(Plan plan, Claim claim) {
    plan.replace(
        reply -> List.of(new Step.Write(Bytes.ofUtf8(reply.utf8().toUpperCase(Locale.ROOT)))));
  }
}
