package io.sockpuppet.internal.export;

import io.sockpuppet.Direction;
import io.sockpuppet.internal.record.TimedPayload;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Message;
import io.sockpuppet.recording.Payload;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A run of one direction's payload, and when it began to pass. */
record PayloadRun(Direction direction, Duration elapsed, long offset, long size) {
  /**
   * Both directions' pieces by time. Untimed payload is one piece each way, after the handshake.
   */
  static List<PayloadRun> of(Connection connection) {
    Duration afterHandshake =
        connection.handshakes().stream()
            .flatMap(handshake -> handshake.messages().stream())
            .map(Message::elapsed)
            .max(Comparator.naturalOrder())
            .orElse(Duration.ZERO)
            .plusNanos(1);
    List<PayloadRun> pieces = new ArrayList<>();
    add(pieces, Direction.UP, connection.payloadUp(), afterHandshake);
    add(pieces, Direction.DOWN, connection.payloadDown(), afterHandshake);
    pieces.sort(Comparator.comparing(PayloadRun::elapsed));
    return pieces;
  }

  /** Whether the order of the two directions is known. */
  static boolean areTimed(Connection connection) {
    return Stream.of(connection.payloadUp(), connection.payloadDown())
        .allMatch(payload -> payload.size() == 0 || !starts(payload).isEmpty());
  }

  private static List<TimedPayload.Start> starts(Payload payload) {
    return payload instanceof TimedPayload timed ? timed.starts() : List.of();
  }

  private static void add(
      List<PayloadRun> to, Direction direction, Payload payload, Duration untimed) {
    List<TimedPayload.Start> starts = starts(payload);
    if (starts.isEmpty() && payload.size() > 0) {
      to.add(new PayloadRun(direction, untimed, 0, payload.size()));
    }
    for (int i = 0; i < starts.size(); i++) {
      // The first reads have no mark if the recording was full just then.
      long from = i == 0 ? 0 : starts.get(i).offset();
      long end = i + 1 < starts.size() ? starts.get(i + 1).offset() : payload.size();
      to.add(new PayloadRun(direction, starts.get(i).elapsed(), from, end - from));
    }
  }
}
