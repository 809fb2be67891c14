package io.sockpuppet.internal.origin;

import io.sockpuppet.internal.dial.Caller;

/** Lets an origin explain itself where a failing test shows it. */
final class Transcripts {
  private Transcripts() {}

  /** Adds a line to the transcript of the proxy connection that led to the visit, if one did. */
  static void note(VisitLog visit, String line) {
    Caller caller = visit.caller();
    if (caller != null) {
      caller.notes().accept(line);
    }
  }
}
