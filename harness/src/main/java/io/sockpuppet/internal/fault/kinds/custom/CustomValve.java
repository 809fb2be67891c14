package io.sockpuppet.internal.fault.kinds.custom;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.fault.Step;
import io.sockpuppet.internal.fault.Valve;
import io.sockpuppet.internal.net.Ending;
import io.sockpuppet.spi.CustomFault;
import java.util.ArrayDeque;
import java.util.Deque;

/** Shows a stream to a user's fault one read at a time, and takes the steps that it asks for. */
final class CustomValve extends Valve {
  private final CustomFault code;

  /** What the fault has not decided on yet. The first is with it now, if {@link #busy}. */
  private final Deque<Step> unseen = new ArrayDeque<>();

  private final Deque<Step> asked = new ArrayDeque<>();
  private long offset;
  private boolean busy;
  private boolean cut;

  CustomValve(Pipe pipe, CustomFault code) {
    super(pipe);
    this.code = code;
  }

  @Override
  public void bytes(byte[] bytes) {
    take(new Step.Write(Bytes.of(bytes)));
  }

  @Override
  public void end(Ending ending) {
    take(new Step.End(ending));
  }

  /** A little reading ahead shows when the sender leaves. */
  @Override
  public boolean isFull() {
    return unseen.size() > 1;
  }

  @Override
  public boolean isEmpty() {
    return !busy && unseen.isEmpty() && !cut;
  }

  @Override
  public void lift() {
    while (!asked.isEmpty()) {
      obey(asked.remove());
    }
    while (!unseen.isEmpty()) {
      passUnchanged(unseen.remove());
    }
  }

  private void take(Step arrived) {
    if (!cut) {
      unseen.add(arrived);
      advance();
    }
  }

  private void advance() {
    while (!busy && !(asked.isEmpty() && unseen.isEmpty())) {
      if (asked.peek() instanceof Step.Pause pause) {
        asked.remove();
        busy = true;
        pipe.later(pause.time().toNanos(), this::resume);
      } else if (!asked.isEmpty()) {
        obey(asked.remove());
      } else if (unseen.peek() instanceof Step.Write write) {
        show(write.bytes());
      } else {
        passUnchanged(unseen.remove());
      }
    }
  }

  private void show(Bytes bytes) {
    InterceptedSteps intercepted =
        new InterceptedSteps(bytes, offset, pipe.direction(), pipe.facts());
    offset += bytes.size();
    busy = true;
    pipe.strike("intercepts the stream");
    pipe.offLoop(
        () -> intercepted.showTo(code),
        steps -> {
          unseen.remove();
          asked.addAll(steps);
          resume();
        });
  }

  private void resume() {
    busy = false;
    advance();
  }

  private void obey(Step step) {
    if (step instanceof Step.End end) {
      cut = true;
      asked.clear();
      unseen.clear();
      pipe.cut(end.how());
    } else {
      passUnchanged(step);
    }
  }

  private void passUnchanged(Step step) {
    if (step instanceof Step.Write write) {
      pipe.pass(write.bytes().toByteArray());
    } else if (step instanceof Step.End end) {
      pipe.pass(end.how());
    }
  }
}
