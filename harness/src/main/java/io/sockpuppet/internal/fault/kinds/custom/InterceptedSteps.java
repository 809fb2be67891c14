package io.sockpuppet.internal.fault.kinds.custom;

import io.sockpuppet.Bytes;
import io.sockpuppet.Direction;
import io.sockpuppet.Target;
import io.sockpuppet.internal.fault.Facts;
import io.sockpuppet.internal.fault.Step;
import io.sockpuppet.internal.fault.kinds.FaultKeys;
import io.sockpuppet.internal.net.Ending;
import io.sockpuppet.internal.text.Units;
import io.sockpuppet.spi.CustomFault;
import io.sockpuppet.spi.Interception;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;

/** Collects what a user's fault asks for, as steps. */
final class InterceptedSteps implements Interception {
  private final Bytes bytes;
  private final long offset;
  private final Direction direction;
  private final Facts facts;
  private final List<Step> steps = new ArrayList<>();
  private boolean over;

  InterceptedSteps(Bytes bytes, long offset, Direction direction, Facts facts) {
    this.bytes = bytes;
    this.offset = offset;
    this.direction = direction;
    this.facts = facts;
  }

  /** Runs the user's code, which may block, and returns what it asked for. */
  List<Step> showTo(CustomFault code) {
    try {
      code.apply(this);
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new CompletionException(e);
    }
    synchronized (this) {
      over = true;
      return List.copyOf(steps);
    }
  }

  @Override
  public Bytes bytes() {
    return bytes;
  }

  @Override
  public long offset() {
    return offset;
  }

  @Override
  public Direction direction() {
    return direction;
  }

  @Override
  public Optional<Target> target() {
    return Optional.ofNullable(facts.target());
  }

  @Override
  public Interception send(Bytes more) {
    return more.isEmpty() ? this : add(new Step.Write(more));
  }

  @Override
  public Interception pause(Duration time) {
    return add(new Step.Pause(FaultKeys.duration(Units.duration(time))));
  }

  @Override
  public void close() {
    add(new Step.End(Ending.CLOSE));
  }

  @Override
  public void reset() {
    add(new Step.End(Ending.RESET));
  }

  private synchronized Interception add(Step step) {
    if (over) {
      throw new IllegalStateException("The fault has returned, so it is too late to ask for more");
    }
    steps.add(step);
    return this;
  }
}
