package io.sockpuppet.internal.fault.kinds.handshake;

import io.sockpuppet.Stage;
import io.sockpuppet.internal.fault.Claim;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.fault.StageEffect;
import io.sockpuppet.internal.fault.Step;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.net.Ending;
import io.sockpuppet.internal.text.Text;
import java.util.List;

/** {@code close} and {@code reset}: end the connection in place of the answer. */
public record HangUp(Ending how, Stage stage) implements StageEffect {
  public static final List<FaultKind> KINDS =
      List.of(
          kind(Ending.CLOSE, "Closes the connection in place of the answer.", "close at=auth"),
          kind(Ending.RESET, "Sends a TCP reset in place of the answer.", "reset at=accept"));

  private static FaultKind kind(Ending how, String summary, String example) {
    return new FaultKind(
        Text.word(how),
        summary,
        example,
        List.of(FaultKeys.AT),
        args -> new HangUp(how, args.get(FaultKeys.AT, Stage.REPLY)));
  }

  @Override
  public boolean ends() {
    return true;
  }

  @Override
  public void apply(Plan plan, Claim claim) {
    plan.replace(answer -> List.of(new Step.End(how)));
  }
}
