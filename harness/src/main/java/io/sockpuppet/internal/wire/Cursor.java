package io.sockpuppet.internal.wire;

import io.sockpuppet.Bytes;
import io.sockpuppet.recording.Problem;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A parser's place in its input. Every read names its field, so that every failure can. */
public final class Cursor {
  /** Unwinds a parser. It is an ordinary result, so it carries no stack trace. */
  public static final class Stop extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String field;
    private final int offset;
    private final @Nullable String description;

    private Stop(String field, int offset, @Nullable String description) {
      super(null, null, false, false);
      this.field = field;
      this.offset = offset;
      this.description = description;
    }
  }

  private final byte[] input;
  private final int start;
  private final int end;
  private final List<Span> secrets = new ArrayList<>();
  private final Set<String> violations = new LinkedHashSet<>();
  private int position;
  private int secretFrom = -1;

  Cursor(byte[] input, int start, int end) {
    this.input = input;
    this.start = start;
    this.end = end;
    this.position = start;
  }

  <T> Parsed<T> run(Parser<T> parser) {
    try {
      T value = parser.read(this);
      endSecret();
      return new Parsed.Complete<>(
          value, Bytes.of(input, start, position), List.copyOf(secrets), List.copyOf(violations));
    } catch (Stop stop) {
      if (stop.description != null && secretFrom < 0) {
        // What lies behind a malformed field was never decoded, and could be a password.
        beginSecret();
      }
      position = end;
      endSecret();
      return stop.description == null
          ? new Parsed.NeedMore<>(stop.field, stop.offset, List.copyOf(secrets))
          : new Parsed.Malformed<>(
              new Flaw(Problem.Kind.MALFORMED, stop.field, stop.offset, stop.description),
              List.copyOf(secrets));
    }
  }

  /** How many bytes of the message have been read. */
  public int offset() {
    return position - start;
  }

  /** The bytes of the message that have been read. */
  public Bytes soFar() {
    return Bytes.of(input, start, position);
  }

  /** One unsigned byte. */
  public int u8(String field) {
    need(1, field);
    return input[position++] & 0xff;
  }

  /** The next byte, which stays unread. */
  public int peek(String field) {
    need(1, field);
    return input[position] & 0xff;
  }

  /** The next byte of a field that is read a byte at a time, and started at {@code fieldOffset}. */
  public int peek(String field, int fieldOffset) {
    if (position == end) {
      throw new Stop(field, fieldOffset, null);
    }
    return peek(field);
  }

  /** The same, and the byte is read. */
  public int u8(String field, int fieldOffset) {
    peek(field, fieldOffset);
    return u8(field);
  }

  /** Two bytes, big-endian and unsigned. */
  public int u16(String field) {
    need(2, field);
    return u8(field) << 8 | u8(field);
  }

  /** Eight bytes, big-endian. */
  public long u64(String field) {
    return ByteBuffer.wrap(array(8, field)).getLong();
  }

  /** One byte that must have the given value. */
  public void expect(int expected, String field) {
    int found = u8(field);
    if (found != expected) {
      throw malformed(
          field, offset() - 1, "the " + field + " is " + found + ", but must be " + expected);
    }
  }

  /** A fixed number of bytes. */
  public Bytes bytes(int count, String field) {
    if (end - position < count && secretFrom < 0) {
      // Only a whole name can be searched for a login, so the first half of one is masked.
      beginSecret();
    }
    need(count, field);
    position += count;
    return Bytes.of(input, position - count, position);
  }

  /** A fixed number of bytes, as a new array. */
  public byte[] array(int count, String field) {
    need(count, field);
    position += count;
    return Arrays.copyOfRange(input, position - count, position);
  }

  /** The bytes before the next {@code terminator}, which is read too. */
  public Bytes until(int terminator, String field) {
    for (int i = position; i < end; i++) {
      if ((input[i] & 0xff) == terminator) {
        Bytes value = Bytes.of(input, position, i);
        position = i + 1;
        return value;
      }
    }
    if (secretFrom < 0) {
      // A field that never ends may have run on into a password.
      beginSecret();
    }
    throw new Stop(field, offset(), null);
  }

  /** All that is left. Only for datagrams, whose end is known. */
  public byte[] rest() {
    return array(end - position, "payload");
  }

  /** Masks what follows, until {@link #endSecret()}; or all of it, if the parser stops first. */
  public void beginSecret() {
    secretFrom = offset();
  }

  /** Ends the part that {@link #beginSecret()} began. */
  public void endSecret() {
    if (secretFrom >= 0 && secretFrom < offset()) {
      secrets.add(new Span(secretFrom, offset()));
    }
    secretFrom = -1;
  }

  /** Masks a part of the message that has been read already. */
  public void secret(int from, int to) {
    secrets.add(new Span(from, to));
  }

  /** Notes a breach of the protocol that does not keep the message from being understood. */
  public void violation(String sentence) {
    violations.add(sentence);
  }

  /** What to throw when a field's value is one that the protocol forbids. */
  public Stop malformed(String field, int offset, String description) {
    return new Stop(field, offset, description);
  }

  private void need(int count, String field) {
    if (end - position < count) {
      throw new Stop(field, offset(), null);
    }
  }
}
