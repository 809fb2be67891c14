package io.sockpuppet.internal.fault.kinds.tunnel;

import io.sockpuppet.internal.fault.Valve;
import io.sockpuppet.internal.net.Ending;

/** A valve that passes everything on in order, each piece at its own time. */
abstract class PacingValve extends Valve {
  /** After this many pieces in a row, the loop's other connections get a turn. */
  private static final int PIECES_PER_TURN = 256;

  private final Backlog backlog = new Backlog();
  private final int pieceSize;
  private final long window;
  private boolean waiting;

  /** A valve that cuts pieces of at most this size, and is full when it holds the window. */
  PacingValve(Pipe pipe, int pieceSize, long window) {
    super(pipe);
    this.pieceSize = pieceSize;
    this.window = window;
  }

  /**
   * When the next piece may go, by {@link System#nanoTime}. It is asked once for each piece, after
   * the one before has gone.
   *
   * @param size zero for an ending
   */
  abstract long due(long arrived, int size);

  @Override
  public final void bytes(byte[] bytes) {
    backlog.add(bytes);
    advance();
  }

  @Override
  public final void end(Ending ending) {
    backlog.add(ending);
    advance();
  }

  @Override
  public final boolean isFull() {
    return backlog.weight() >= window;
  }

  @Override
  public final boolean isEmpty() {
    return backlog.isEmpty();
  }

  @Override
  public final void lift() {
    backlog.passAll(pipe);
  }

  private void advance() {
    for (int count = 0; !waiting && !backlog.isEmpty(); count++) {
      long due = due(backlog.firstArrived(), Math.min(pieceSize, backlog.firstSize()));
      long wait = due - System.nanoTime();
      if (wait > 0 || count == PIECES_PER_TURN) {
        waiting = true;
        pipe.later(wait, this::wake);
      } else {
        backlog.passFirst(pipe, pieceSize);
      }
    }
  }

  private void wake() {
    waiting = false;
    backlog.passFirst(pipe, pieceSize);
    advance();
  }
}
