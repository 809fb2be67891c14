package io.sockpuppet.internal.fault.kinds.handshake;

import io.sockpuppet.Bytes;
import io.sockpuppet.Stage;
import io.sockpuppet.internal.fault.Claim;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.fault.StageEffect;
import io.sockpuppet.internal.fault.Step;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.module.Dialect;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** {@code split size= gap=}: sends the answer in pieces. Without a gap, TCP would rejoin them. */
public record Split(int size, Duration gap, Stage stage) implements StageEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "split",
          "Sends the answer in pieces, with a pause between them.",
          "split size=4 gap=20ms",
          List.of(FaultKeys.SIZE, FaultKeys.GAP, FaultKeys.AT_ANSWER),
          args ->
              new Split(
                  args.get(FaultKeys.SIZE, 1),
                  args.get(FaultKeys.GAP, Duration.ofMillis(10)),
                  args.get(FaultKeys.AT_ANSWER, Stage.REPLY)));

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
    plan.rewrite(
        steps -> {
          List<Step> split = steps.stream().flatMap(step -> pieces(step).stream()).toList();
          if (split.size() > steps.size()) {
            plan.hit(claim);
          }
          return split;
        });
  }

  private List<Step> pieces(Step step) {
    if (!(step instanceof Step.Write write) || write.bytes().size() <= size) {
      return List.of(step);
    }
    byte[] all = write.bytes().toByteArray();
    List<Step> pieces = new ArrayList<>();
    for (int from = 0; from < all.length; from += size) {
      if (from > 0) {
        pieces.add(new Step.Gap(gap));
      }
      pieces.add(new Step.Write(Bytes.of(all, from, Math.min(all.length, from + size))));
    }
    return pieces;
  }
}
