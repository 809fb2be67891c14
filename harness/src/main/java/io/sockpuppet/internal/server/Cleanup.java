package io.sockpuppet.internal.server;

/** A change that only takes something away, which a supervisor may treat more leniently. */
public record Cleanup(Kind kind, Runnable change) implements Runnable {
  /** What is taken away. */
  public enum Kind {
    RESET,
    FAULT_REMOVAL
  }

  /** Whether a change is one of this kind. */
  public static boolean is(Kind kind, Runnable change) {
    return change instanceof Cleanup cleanup && cleanup.kind == kind;
  }

  @Override
  public void run() {
    change.run();
  }
}
