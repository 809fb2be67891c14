package io.sockpuppet.internal.fault.kinds.custom;

import static java.util.Objects.requireNonNull;

import io.sockpuppet.Direction;
import io.sockpuppet.Fault;
import io.sockpuppet.Stage;
import io.sockpuppet.internal.fault.Args;
import io.sockpuppet.internal.fault.Claim;
import io.sockpuppet.internal.fault.Effect;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.FaultKinds;
import io.sockpuppet.internal.fault.FaultSpec;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.fault.StageEffect;
import io.sockpuppet.internal.fault.TunnelEffect;
import io.sockpuppet.internal.fault.Valve;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.module.Dialect;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.spi.CustomFault;
import java.util.List;
import java.util.function.Function;

/** Makes faults of users' own code, which then take the same keys as any other. */
public final class Custom {
  private Custom() {}

  /** A fault that decides on the answer at a stage. */
  public static Fault onReply(String name, CustomFault code) {
    requireNonNull(code, "fault");
    return fault(
        name,
        FaultKeys.AT_ANSWER,
        args -> new OnReply(name, code, args.get(FaultKeys.AT_ANSWER, Stage.REPLY)));
  }

  /** A fault that decides on each piece of a tunnel's streams. */
  public static Fault onStream(String name, CustomFault code) {
    requireNonNull(code, "fault");
    return fault(name, Param.DIRECTION, args -> new OnStream(code, FaultKeys.direction(args)));
  }

  private static Fault fault(String name, Param<?> key, Function<Args, Effect> effect) {
    if (!name.matches("[\\w.-]+")) {
      throw new IllegalArgumentException(
          "A fault's name is one word, like \"drop-greeting\", but got " + Text.quote(name));
    }
    if (FaultKinds.ALL.stream().anyMatch(kind -> kind.name().equals(Text.word(name)))) {
      throw new IllegalArgumentException(
          "A built-in fault is already named " + Text.quote(name) + "; choose another name");
    }
    return new FaultSpec(
        new FaultKind(name, "A fault of the user's own.", name, List.of(key), effect), Args.NONE);
  }

  private record OnReply(String name, CustomFault code, Stage stage) implements StageEffect {
    @Override
    public boolean canHappenIn(Dialect dialect) {
      return dialect.answersAt(stage);
    }

    @Override
    public boolean ends() {
      return true;
    }

    @Override
    public void apply(Plan plan, Claim claim) {
      plan.replaceBlocking(
          name,
          (answer, facts) -> new InterceptedSteps(answer, 0, Direction.DOWN, facts).showTo(code));
    }
  }

  private record OnStream(CustomFault code, Direction direction) implements TunnelEffect {
    @Override
    public Valve newValve(Valve.Pipe pipe) {
      return new CustomValve(pipe, code);
    }
  }
}
