package io.sockpuppet.internal.fault.kinds.tunnel;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.fault.FaultKind;
import io.sockpuppet.internal.fault.Param;
import io.sockpuppet.internal.fault.TunnelEffect;
import io.sockpuppet.internal.fault.Valve;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.net.Ending;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.List;

/** {@code batch for=}: the opposite of {@code slice}. Under TLS, one write is one record. */
public record Batch(Duration time, Direction direction) implements TunnelEffect {
  public static final FaultKind KIND =
      new FaultKind(
          "batch",
          "Gathers what arrives for a time, and passes it on in one write.",
          "batch for=50ms",
          List.of(FaultKeys.FOR, Param.DIRECTION),
          args -> new Batch(args.require(FaultKeys.FOR, "50ms"), FaultKeys.direction(args)));

  @Override
  public Valve newValve(Valve.Pipe pipe) {
    return new Batcher(pipe, time);
  }

  private static final class Batcher extends Valve implements GatheringValve {
    private final ByteArrayOutputStream held = new ByteArrayOutputStream(0);
    private final Duration time;

    Batcher(Pipe pipe, Duration time) {
      super(pipe);
      this.time = time;
    }

    @Override
    public void bytes(byte[] bytes) {
      pipe.strike("batches the stream");
      if (isEmpty()) {
        pipe.later(time.toNanos(), this::lift);
      }
      held.writeBytes(bytes);
    }

    @Override
    public void end(Ending ending) {
      lift();
      pipe.pass(ending);
    }

    @Override
    public boolean isFull() {
      return held.size() >= SMALL_WINDOW;
    }

    @Override
    public boolean isEmpty() {
      return held.size() == 0;
    }

    @Override
    public void lift() {
      if (!isEmpty()) {
        byte[] all = held.toByteArray();
        held.reset();
        pipe.pass(all);
      }
    }

    @Override
    public void stopGathering() {
      lift();
    }
  }
}
