package io.sockpuppet.internal;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A proxy that can be taken back to a moment after its start. */
public interface Restorable {
  /**
   * Returns a reset that keeps the routes and faults that the proxy has now, and its being down.
   */
  Runnable checkpoint();

  /**
   * Hands every later change that a checkpoint would undo to the supervisor, on the caller's
   * thread. The supervisor runs it or throws, and may run it again after going back to a
   * checkpoint. Null ends the supervision.
   */
  void supervise(@Nullable Consumer<Runnable> supervisor);
}
