package io.sockpuppet.junit;

import io.sockpuppet.AddressType;
import io.sockpuppet.Command;
import io.sockpuppet.Direction;
import io.sockpuppet.Outcome;
import io.sockpuppet.Protocol;
import io.sockpuppet.Target;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Datagram;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.recording.Problem;
import io.sockpuppet.recording.Recording;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Looks through a whole recording for a client's mistakes. Each check needs something to look at: a
 * client that never came would otherwise pass them all.
 */
final class ClientChecks {
  private ClientChecks() {}

  static Verdict onlyNames(Recording recording) {
    List<Target> targets =
        Stream.concat(
                recording.handshakes().stream()
                    .filter(h -> Targets.isOutbound(h) && h.protocol() != Protocol.PASSTHROUGH)
                    .flatMap(h -> h.target().stream()),
                recording.datagrams().stream()
                    .filter(
                        d -> d.direction() == Direction.UP && d.protocol() != Protocol.PASSTHROUGH)
                    .flatMap(d -> d.target().stream()))
            .toList();
    return every(
        recording,
        "the client to ask for host names only",
        "target",
        targets,
        target ->
            Verdict.of(
                !Targets.isAddress(target), () -> Targets.wrongType(AddressType.DOMAIN, target)));
  }

  static Verdict noOriginHeaders(Recording recording, List<String> names) {
    return every(
        recording,
        "the origin's headers to stay inside the tunnel",
        "HTTP CONNECT request",
        recording.handshakes().stream()
            .filter(h -> h.protocol() == Protocol.HTTP)
            .filter(h -> h.command().orElse(Command.CONNECT) == Command.CONNECT)
            .toList(),
        handshake -> {
          List<String> leaked =
              names.stream().filter(name -> handshake.header(name).isPresent()).toList();
          return leaked.isEmpty()
              ? HandshakeChecks.noHeader(handshake, names.get(0))
              : Verdict.fail(
                  () ->
                      ("Expected the origin's headers to stay inside the tunnel, but the CONNECT"
                              + " request on connection %s showed the proxy %s.")
                          .formatted(handshake.connectionId(), Text.escape(Words.list(leaked))));
        });
  }

  static Verdict allClosed(Recording recording) {
    return every(
        recording,
        "the client to close its connections",
        "connection",
        recording.connections(),
        ClientChecks::closed);
  }

  static Verdict closed(Connection connection) {
    String start = "Expected the client to close connection " + connection.id() + ", but ";
    if (connection.isClosedByClient()) {
      return Verdict.PASS;
    }
    if (!connection.isOpen()) {
      return Verdict.unknown(
          () ->
              start
                  + "it had not when the proxy gave up its own socket. What the client did after"
                  + " that cannot be seen.");
    }
    return Verdict.pending(
        () ->
            start
                + "it left its socket open"
                + connection.handshakes().stream()
                    .reduce((first, second) -> second)
                    .flatMap(Handshake::outcome)
                    .filter(outcome -> outcome != Outcome.SUCCEEDED)
                    .map(outcome -> " after the proxy answered " + Text.quote(outcome.label()))
                    .orElse("")
                + ".");
  }

  static Verdict noViolations(Recording recording) {
    Stream<Verdict> datagrams =
        recording.datagrams().stream()
            .filter(d -> d.direction() == Direction.UP)
            .map(ClientChecks::wasReadable);
    Stream<Verdict> framings =
        recording.connections().stream().flatMap(ClientChecks::brokenFraming);
    Stream<Verdict> handshakes = recording.handshakes().stream().map(ClientChecks::keepsToProtocol);
    return every(
        recording,
        "the client to keep to the protocol",
        "handshake",
        Stream.of(handshakes, framings, datagrams).flatMap(each -> each).toList(),
        verdict -> verdict);
  }

  private static Verdict wasReadable(Datagram datagram) {
    return Verdict.of(
        datagram.target().isPresent(),
        () ->
            "Expected the client to keep to the protocol, but datagram %s could not be read: %s."
                .formatted(
                    datagram.id(), HandshakeChecks.withoutStop(datagram.dropReason().orElse(""))));
  }

  /** A transport's frames go on after the handshake. A fault excuses one that is cut short. */
  private static Stream<Verdict> brokenFraming(Connection connection) {
    return Stream.of("ws.error", "obfs.error")
        .flatMap(key -> Stream.ofNullable(connection.details().get(key)))
        .filter(error -> connection.faults().isEmpty() || !error.startsWith("the stream ends"))
        .map(
            error ->
                Verdict.fail(
                    () ->
                        "Expected the client to keep to the protocol, but on connection %s it did not:\n  %s"
                            .formatted(connection.id(), HandshakeChecks.withoutStop(error))));
  }

  private static Verdict keepsToProtocol(Handshake handshake) {
    // A client may give up on a proxy that a fault has broken.
    Optional<Problem> problem =
        handshake
            .problem()
            .filter(p -> p.kind() != Problem.Kind.TRUNCATED || handshake.faults().isEmpty());
    List<String> breaches =
        Stream.concat(
                problem.map(HandshakeChecks::describe).stream(),
                handshake.violations().stream().map(HandshakeChecks::withoutStop))
            .toList();
    String start =
        "Expected the client to keep to the protocol, but on connection "
            + handshake.connectionId();
    if (!breaches.isEmpty()) {
      return Verdict.fail(() -> start + " it did not:\n  " + String.join("\n  ", breaches));
    }
    return HandshakeChecks.isHeard(handshake) || !handshake.faults().isEmpty()
        ? Verdict.PASS
        : Verdict.pending(() -> start + " it has not finished its request.");
  }

  /** Checks all of the items, of which there must be one at least. */
  static <T> Verdict every(
      Recording recording,
      String expectation,
      String noun,
      List<T> items,
      Function<T, Verdict> check) {
    Verdict verdict =
        items.isEmpty()
            ? Verdict.pending(() -> "Expected " + expectation + ", but " + sawNo(recording, noun))
            : Matching.worst(items.stream().map(check));
    return Verdict.ifComplete(recording, expectation, verdict);
  }

  static String sawNo(Recording recording, String noun) {
    return Subject.Entries.isUnused(recording)
        ? "nothing connected to the proxy: the client did not run, or went around it."
        : "the proxy saw no " + noun + ".";
  }
}
