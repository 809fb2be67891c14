package io.sockpuppet.junit.internal.assertions;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.sibling.Text;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Datagram;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.recording.Recording;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** The handshake, connection or datagram that a chain of assertions is about. */
public interface Subject<T> {
  /** Applies a check to the entry as it is now. */
  void check(Function<T, Verdict> check, Consumer<String> fail);

  /** Follows an entry through later recordings, since it may be unfinished when it is picked. */
  static <T> Subject<T> live(RecordingWatch watch, Entries<T> entries, T picked) {
    long id = entries.id().applyAsLong(picked);
    return (check, fail) ->
        watch.require(
            recording ->
                entries
                    .find(recording, id)
                    .map(check)
                    .orElseGet(() -> Verdict.notKept(entries.noun() + " " + id)),
            recording -> entries.evidence().apply(recording, picked),
            fail);
  }

  /** One of a recording's three lists. */
  record Entries<T>(
      String noun,
      Function<Recording, List<T>> kept,
      ToLongFunction<Recording> count,
      ToLongFunction<T> id,
      BiFunction<Recording, T, String> evidence) {
    public static final Entries<Handshake> HANDSHAKES =
        new Entries<>(
            "handshake",
            Recording::handshakes,
            Recording::handshakeCount,
            Handshake::id,
            (recording, handshake) -> FailureText.transcript(recording, handshake.connectionId()));
    public static final Entries<Connection> CONNECTIONS =
        new Entries<>(
            "connection",
            Recording::connections,
            Recording::connectionCount,
            Connection::id,
            (recording, connection) -> FailureText.transcript(recording, connection.id()));
    public static final Entries<Datagram> DATAGRAMS =
        new Entries<>(
            "datagram",
            Recording::datagrams,
            r -> r.relayedDatagramCount(Direction.BOTH) + r.droppedDatagramCount(Direction.BOTH),
            Datagram::id,
            (recording, datagram) -> recording.transcript());

    public Optional<T> find(Recording recording, long wanted) {
      return kept.apply(recording).stream().filter(e -> id.applyAsLong(e) == wanted).findFirst();
    }

    public Verdict hasCount(Recording recording, long expected) {
      long found = count.applyAsLong(recording);
      return Verdict.count(
          expected,
          found,
          () -> "Expected " + Text.count(expected, noun) + ", but " + saw(recording, found));
    }

    /** Whether the entry with that number, counted from 1, has arrived and is kept. */
    public Verdict has(Recording recording, long number) {
      long found = count.applyAsLong(recording);
      String expectation = "at least " + Text.count(number, noun);
      if (found < number) {
        return Verdict.pending(() -> "Expected " + expectation + ", but " + saw(recording, found));
      }
      return find(recording, number).isPresent()
          ? Verdict.PASS
          : Verdict.notKept(noun + " " + number);
    }

    private String saw(Recording recording, long found) {
      return found == 0 && isUnused(recording)
          ? "nothing connected to the proxy: the client did not run, or went around it."
          : "the proxy saw " + (found == 0 ? "none" : found) + ".";
    }

    static boolean isUnused(Recording recording) {
      return recording.connectionCount() == 0 && DATAGRAMS.count.applyAsLong(recording) == 0;
    }
  }
}
