package io.sockpuppet.internal.fault;

import io.sockpuppet.internal.net.Ending;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.text.Units;
import java.util.Iterator;
import java.util.List;

/** Takes the {@link Step}s of one answer on a client's link. */
public final class StepPlayer {
  /**
   * Is told of each step before it is taken, so that it is on record before the client can see it.
   */
  public interface Observer {
    /** A step is about to be taken; {@code last} if no other follows. */
    void before(Step step, boolean last);

    /** All steps were taken, and the connection is still there. */
    void done();
  }

  private final Link link;
  private final Iterator<Step> steps;
  private final Observer observer;

  private StepPlayer(Link link, List<Step> steps, Observer observer) {
    this.link = link;
    this.steps = steps.iterator();
    this.observer = observer;
  }

  /** Starts taking the steps. */
  public static void play(Link link, List<Step> steps, Observer observer) {
    new StepPlayer(link, steps, observer).resume();
  }

  /** What a transcript says for a step that sends nothing. */
  public static String describe(Step step) {
    if (step instanceof Step.Pause pause) {
      return "waits " + Units.duration(pause.time());
    }
    if (step instanceof Step.End end) {
      return end.how() == Ending.RESET ? "resets the connection" : "closes the connection";
    }
    return "stalls";
  }

  private void resume() {
    while (link.channel().isOpen()) {
      if (!steps.hasNext()) {
        observer.done();
        return;
      }
      Step step = steps.next();
      if (step instanceof Step.Hold hold) {
        hold(hold);
        return;
      }
      if (step instanceof Step.Gap gap) {
        link.schedule(gap.time(), this::resume);
        return;
      }
      observer.before(step, step instanceof Step.End || !steps.hasNext());
      if (step instanceof Step.Write write) {
        if (!write.bytes().isEmpty()) {
          link.send(write.bytes().toByteArray());
        }
      } else if (step instanceof Step.Pause pause) {
        link.schedule(pause.time(), this::resume);
        return;
      } else {
        link.end(((Step.End) step).how());
        return;
      }
    }
  }

  private void hold(Step.Hold hold) {
    Runnable release =
        () ->
            link.execute(
                () -> {
                  if (!link.isEnded()) {
                    link.onEnd(null);
                    resume();
                  }
                });
    hold.claim().onRelease(release);
    observer.before(hold, false);
    link.onEnd(
        () -> {
          hold.claim().forget(release);
          Step leave = new Step.End(Ending.CLOSE);
          observer.before(leave, true);
          link.end(Ending.CLOSE);
        });
  }
}
