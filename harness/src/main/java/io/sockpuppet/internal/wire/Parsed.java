package io.sockpuppet.internal.wire;

import io.sockpuppet.Bytes;
import io.sockpuppet.recording.Problem;
import java.util.List;

/** What a {@link Parser} made of the bytes so far. */
public sealed interface Parsed<T> {
  /** The parts of the input that a transcript must mask. */
  List<Span> secrets();

  /** A whole message, with its exact bytes and the breaches that were let pass. */
  record Complete<T>(T value, Bytes bytes, List<Span> secrets, List<String> violations)
      implements Parsed<T> {}

  /** The input ends inside the named field. */
  record NeedMore<T>(String field, int offset, List<Span> secrets) implements Parsed<T> {
    /** The flaw that it is if no more comes. */
    public Flaw flaw(Problem.Kind kind, String description) {
      return new Flaw(kind, field, offset, description);
    }
  }

  /** No further input can make this a message. */
  record Malformed<T>(Flaw flaw, List<Span> secrets) implements Parsed<T> {}
}
