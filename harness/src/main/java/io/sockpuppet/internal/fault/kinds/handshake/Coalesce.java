package io.sockpuppet.internal.fault.kinds.handshake;

import io.sockpuppet.Stage;
import io.sockpuppet.internal.fault.Claim;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.fault.StageEffect;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.module.Dialect;
import java.time.Duration;
import java.util.List;

/** {@code coalesce}: the reply and the origin's first bytes in one write. */
public record Coalesce(Duration patience, Stage stage) implements StageEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "coalesce",
          "Sends the reply and the origin's first bytes in one write.",
          "coalesce",
          List.of(FaultKeys.FOR, FaultKeys.AT_REPLY),
          args ->
              new Coalesce(
                  args.get(FaultKeys.FOR, Duration.ofSeconds(1)),
                  args.get(FaultKeys.AT_REPLY, Stage.REPLY)));

  @Override
  public boolean canHappenIn(Dialect dialect) {
    return dialect.sendsAt(stage);
  }

  @Override
  public boolean ends() {
    return false;
  }

  @Override
  public boolean alwaysHits() {
    return false;
  }

  @Override
  public void apply(Plan plan, Claim claim) {
    plan.coalesce(claim, patience);
  }
}
