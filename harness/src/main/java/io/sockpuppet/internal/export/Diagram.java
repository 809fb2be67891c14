package io.sockpuppet.internal.export;

import static java.util.Objects.requireNonNull;

import io.sockpuppet.Direction;
import io.sockpuppet.Outcome;
import io.sockpuppet.internal.record.MessageKind;
import io.sockpuppet.internal.record.Snapshots;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.recording.Message;
import io.sockpuppet.recording.Party;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One connection as a sequence diagram, with each message's bytes and fields beside its arrow. */
final class Diagram {
  private static final int MOST_ROWS = 400;
  private static final int SHOWN_BYTES = 32;
  private static final int MOST_BYTES = 2048;

  private record Row(Duration elapsed, @Nullable Message message, @Nullable PayloadRun piece) {}

  private final Html html;
  private final Connection connection;
  private final Set<Message> refusals = new HashSet<>();

  Diagram(Html html, Connection connection) {
    this.html = html;
    this.connection = connection;
    for (Handshake handshake : connection.handshakes()) {
      if (handshake.outcome().orElse(Outcome.SUCCEEDED) != Outcome.SUCCEEDED) {
        handshake.messages().stream()
            .filter(message -> message.sender() == Party.PROXY && !message.bytes().isEmpty())
            .reduce((earlier, later) -> later)
            .ifPresent(refusals::add);
      }
    }
  }

  void write() {
    html.open("table", "diagram").open("thead", "").open("tr", "").add("th", "time", "ms");
    html.open("th", "lanes").add("b", "", "client").add("b", "", "proxy").add("b", "", "origin");
    html.close().add("th", "hex", "bytes").add("th", "fields", "fields").close().close();
    html.open("tbody", "");
    List<Row> rows = rows();
    if (rows.size() <= MOST_ROWS) {
      rows.forEach(this::row);
    } else {
      rows.subList(0, MOST_ROWS / 2).forEach(this::row);
      html.open("tr", "").open("td", "gap", "colspan", "4");
      html.text(Text.count(rows.size() - MOST_ROWS, "row") + " not shown").close().close();
      rows.subList(rows.size() - MOST_ROWS / 2, rows.size()).forEach(this::row);
    }
    html.close().close();
    if (!PayloadRun.areTimed(connection)) {
      html.add("p", "aside", "The payload has no times, so each direction is shown as one arrow.");
    }
  }

  /** Messages and payload by time. Payload that goes on in one direction is one row. */
  private List<Row> rows() {
    List<Row> all = new ArrayList<>();
    connection.messages().forEach(message -> all.add(new Row(message.elapsed(), message, null)));
    PayloadRun.of(connection).forEach(piece -> all.add(new Row(piece.elapsed(), null, piece)));
    all.sort(Comparator.comparing(Row::elapsed));
    List<Row> rows = new ArrayList<>();
    for (Row row : all) {
      PayloadRun run = rows.isEmpty() ? null : rows.get(rows.size() - 1).piece();
      PayloadRun piece = row.piece();
      if (run != null && piece != null && run.direction() == piece.direction()) {
        PayloadRun longer =
            new PayloadRun(run.direction(), run.elapsed(), run.offset(), run.size() + piece.size());
        rows.set(rows.size() - 1, new Row(run.elapsed(), null, longer));
      } else {
        rows.add(row);
      }
    }
    return rows;
  }

  private void row(Row row) {
    Message message = row.message();
    html.open("tr", message == null || message.faults().isEmpty() ? "" : "hit");
    html.add("td", "time", String.format(Locale.ROOT, "%.1f", row.elapsed().toNanos() / 1e6));
    if (message == null) {
      PayloadRun piece = requireNonNull(row.piece());
      boolean up = piece.direction() == Direction.UP;
      lanes("arrow through " + (up ? "right" : "left"), Text.count(piece.size(), "byte"));
      html.add("td", "hex", "").add("td", "fields quiet", up ? "payload up" : "payload down");
    } else {
      arrow(message);
      hex(message.maskedHex());
      html.open("td", "fields");
      message.meaning().lines().forEach(line -> html.add("div", "", line));
      html.faults(message.faults(), Snapshots.maskerOf(connection)).close();
    }
    html.close();
  }

  private void arrow(Message message) {
    String way =
        switch (message.sender()) {
          case CLIENT -> "near right";
          case PROXY -> "near left";
          case ORIGIN -> "far left";
        };
    switch (MessageKind.of(message)) {
      case RESET -> lanes("arrow end bad " + way, "reset");
      case CLOSE -> lanes("arrow end " + way, "close");
      case NOTE -> lanes("dot " + Text.word(message.sender()), "");
      case HTTP_HEAD, BYTES -> {
        String label = ((Snapshots.OfMessage) message).label();
        lanes(
            "arrow " + way + (refusals.contains(message) ? " bad" : ""),
            label.isEmpty() ? Text.count(message.bytes().size(), "byte") : label);
      }
    }
  }

  private void lanes(String classes, String label) {
    html.open("td", "lanes").open("div", classes).add("span", "", label).close().close();
  }

  private void hex(String hex) {
    int shown = SHOWN_BYTES * 3;
    html.open("td", "hex");
    masks(hex.substring(0, Math.min(hex.length(), shown)));
    if (hex.length() > shown) {
      html.open("details", "").add("summary", "", "more");
      masks(hex.substring(shown, Math.min(hex.length(), MOST_BYTES * 3)));
      html.text(hex.length() > MOST_BYTES * 3 ? "(cut short)" : "").close();
    }
    html.close();
  }

  private void masks(String hex) {
    String[] parts = hex.split("\\.\\.", -1);
    html.text(parts[0]);
    for (int i = 1; i < parts.length; i++) {
      html.open("abbr", "", "title", "masked").text("..").close().text(parts[i]);
    }
  }
}
