package io.sockpuppet.junit;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.sibling.Text;
import io.sockpuppet.junit.internal.assertions.ByteChecks;
import io.sockpuppet.junit.internal.assertions.ClientChecks;
import io.sockpuppet.junit.internal.assertions.HandshakeChecks;
import io.sockpuppet.junit.internal.assertions.Verdict;
import io.sockpuppet.recording.Connection;
import io.sockpuppet.recording.Party;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.assertj.core.api.AbstractAssert;

/**
 * Assertions on one connection. Each waits while the connection is open and may yet satisfy it. Up
 * is from the client to the target, and down is back. One about payload passes as soon as it holds,
 * so put {@link #isClosedByClient()} before it to be sure that no more follows.
 *
 * <pre>{@code
 * assertThat(proxy).singleConnection().hasPayloadUp("ping").isClosedByClient();
 * }</pre>
 */
public final class ConnectionAssert extends AbstractAssert<ConnectionAssert, Connection> {
  private static final String UP = "the payload going up";
  private static final String DOWN = "the payload going down";

  private final Subject<Connection> subject;

  ConnectionAssert(Connection connection, Subject<Connection> subject) {
    super(connection, ConnectionAssert.class);
    this.subject = subject;
  }

  /** The client has sent exactly this text, as UTF-8: {@code hasPayloadUp("ping")}. */
  public ConnectionAssert hasPayloadUp(String expected) {
    return hasPayloadUp(Bytes.ofUtf8(expected));
  }

  /** The client has sent exactly these bytes: {@code hasPayloadUp(Bytes.ofHex("01 02"))}. */
  public ConnectionAssert hasPayloadUp(Bytes expected) {
    return check(c -> ByteChecks.payload(UP, expected, c.payloadUp(), !c.isOpen(), passwords(c)));
  }

  /** The client was sent exactly this text, as UTF-8: {@code hasPayloadDown("pong")}. */
  public ConnectionAssert hasPayloadDown(String expected) {
    return hasPayloadDown(Bytes.ofUtf8(expected));
  }

  /** The client was sent exactly these bytes: {@code hasPayloadDown(Bytes.EMPTY)}. */
  public ConnectionAssert hasPayloadDown(Bytes expected) {
    return check(
        c -> ByteChecks.payload(DOWN, expected, c.payloadDown(), !c.isOpen(), passwords(c)));
  }

  /** What the client has sent holds this text: {@code hasPayloadUpContaining("GET /today ")}. */
  public ConnectionAssert hasPayloadUpContaining(String expected) {
    Bytes part = Bytes.ofUtf8(expected);
    return check(c -> ByteChecks.contains(UP, part, c.payloadUp(), !c.isOpen(), passwords(c)));
  }

  /** What the client was sent holds this text: {@code hasPayloadDownContaining("200 OK")}. */
  public ConnectionAssert hasPayloadDownContaining(String expected) {
    Bytes part = Bytes.ofUtf8(expected);
    return check(c -> ByteChecks.contains(DOWN, part, c.payloadDown(), !c.isOpen(), passwords(c)));
  }

  /** The client has sent this much payload, kept or not: {@code hasBytesUp(1_000_000)}. */
  public ConnectionAssert hasBytesUp(long expected) {
    return check(c -> count(c, expected, c.bytesUp(), "byte", " going up"));
  }

  /** The client was sent this much payload, kept or not: {@code hasBytesDown(4)}. */
  public ConnectionAssert hasBytesDown(long expected) {
    return check(c -> count(c, expected, c.bytesDown(), "byte", " going down"));
  }

  /** It carried this many handshakes, as after a 407: {@code hasHandshakeCount(2)}. */
  public ConnectionAssert hasHandshakeCount(long expected) {
    return check(c -> count(c, expected, c.handshakes().size(), "handshake", ""));
  }

  /** Neither side has ended it: {@code isOpen()}. */
  public ConnectionAssert isOpen() {
    return check(
        c ->
            Verdict.of(
                c.isOpen() && c.closedFirstBy().isEmpty(),
                () -> "Expected connection " + c.id() + " to be open, but " + ending(c) + "."));
  }

  /**
   * The client has closed or reset its side, first or not: {@code isClosedByClient()}. A half-close
   * looks the same, and so does a socket that a garbage collection has closed.
   */
  public ConnectionAssert isClosedByClient() {
    return check(ClientChecks::closed);
  }

  /** This party was the first to end it: {@code wasClosedFirstBy(Party.CLIENT)}. */
  public ConnectionAssert wasClosedFirstBy(Party expected) {
    return checkEnding(
        "closed first by the " + Text.word(expected),
        c -> c.closedFirstBy().equals(Optional.of(expected)));
  }

  /** Its first ending was a reset, rather than an orderly close: {@code wasReset()}. */
  public ConnectionAssert wasReset() {
    return checkEnding("reset", Connection::wasReset);
  }

  /** One of {@link Connection#details()} has this value: {@code hasDetail("tls.sni", "a.test")}. */
  public ConnectionAssert hasDetail(String key, String value) {
    return check(c -> HandshakeChecks.detail(c.details(), !c.isOpen(), key, value));
  }

  private ConnectionAssert checkEnding(String expectation, Predicate<Connection> holds) {
    return check(
        c ->
            Verdict.of(
                holds.test(c),
                c.closedFirstBy().isPresent() || !c.isOpen(),
                () ->
                    "Expected connection %s to be %s, but %s."
                        .formatted(c.id(), expectation, ending(c))));
  }

  private static String ending(Connection connection) {
    String how = connection.wasReset() ? " reset it" : " closed it";
    return connection
        .closedFirstBy()
        .map(party -> "the " + Text.word(party) + how)
        .orElse(connection.isOpen() ? "it is still open" : "it is closed");
  }

  private static Verdict count(Connection c, long expected, long found, String noun, String way) {
    return Verdict.of(
        found == expected,
        found > expected || !c.isOpen(),
        () ->
            "Expected %s%s on connection %s, but found %s."
                .formatted(Text.count(expected, noun), way, c.id(), found));
  }

  private static List<Bytes> passwords(Connection connection) {
    return connection.handshakes().stream().flatMap(h -> h.passwordBytes().stream()).toList();
  }

  private ConnectionAssert check(Function<Connection, Verdict> check) {
    subject.check(check, message -> failWithMessage("%s", message));
    return this;
  }
}
