package io.sockpuppet.internal.finding;

import io.sockpuppet.internal.record.Snapshots;
import io.sockpuppet.internal.secret.Masker;
import io.sockpuppet.origin.Visit;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Finding;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A {@link Finding}.
 *
 * @param exchange gives the transcript, which most findings are never asked for
 */
public record Found(
    Kind kind,
    String summary,
    Optional<Connection> connection,
    Optional<Visit> visit,
    Supplier<String> exchange)
    implements Finding {

  /** A summary may name a host, into which a client can have put a secret. */
  public Found {
    summary = connection.map(Snapshots::maskerOf).orElse(Masker.BY_PLACE).sentence(summary);
  }

  static Found on(Connection connection, Kind kind, String summary) {
    return new Found(
        kind, summary, Optional.of(connection), Optional.empty(), connection::transcript);
  }

  static Found in(Sent sent, Kind kind, String summary) {
    return new Found(
        kind,
        summary,
        sent.connection(),
        sent.visit(),
        () ->
            Stream.concat(
                    sent.connection().map(Connection::transcript).stream(),
                    sent.visit().map(visit -> "visit to an origin\n  " + visit).stream())
                .collect(Collectors.joining("\n")));
  }

  @Override
  public String transcript() {
    return exchange.get();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Found that && kind == that.kind && summary.equals(that.summary);
  }

  @Override
  public int hashCode() {
    return summary.hashCode();
  }

  @Override
  public String toString() {
    return kind + ": " + summary;
  }
}
