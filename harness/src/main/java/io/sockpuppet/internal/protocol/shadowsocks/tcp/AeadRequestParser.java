package io.sockpuppet.internal.protocol.shadowsocks.tcp;

import static java.util.Objects.requireNonNull;

import io.sockpuppet.Bytes;
import io.sockpuppet.Target;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Hashes;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Key;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Method;
import io.sockpuppet.internal.wire.Cursor;
import io.sockpuppet.internal.wire.Flaw;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import io.sockpuppet.internal.wire.SocksAddress;
import io.sockpuppet.recording.Problem;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads a request of the 2017 or 2022 edition, under whichever key opens its first chunk. In the
 * first, the address is simply the start of the payload, and may be spread over chunks.
 *
 * <pre>
 * 2017: | salt | length | tag | address, payload | tag |
 * 2022: | salt | identity headers | 00, time: 8, length: 2 | tag |
 *       | address, padding length: 2, padding, payload | tag |
 * </pre>
 */
public final class AeadRequestParser implements Parser<Opening> {
  private static final int FIXED_HEADER = 11;
  private static final int MAX_PADDING = 900;

  /** Ordered by how much of the stream it takes to try them. */
  private final List<Key> keys;

  /** A parser for keys of authenticated methods. */
  public AeadRequestParser(List<Key> keys) {
    this.keys =
        keys.stream().sorted(Comparator.comparingInt(AeadRequestParser::trialSize)).toList();
  }

  /** Whether the stream's first chunk is there, and opens under the key. */
  public static boolean opens(Key key, byte[] stream) {
    return stream.length >= trialSize(key) && Trial.of(key, stream) != null;
  }

  @Override
  public Opening read(Cursor in) {
    int saltSize = keys.get(0).method().saltSize();
    byte[] start = in.array(saltSize, "salt");
    for (Key key : keys) {
      start = Hashes.join(start, in.array(trialSize(key) - start.length, firstField(key)));
      Trial trial = Trial.of(key, start);
      if (trial != null) {
        try {
          return key.method().is2022() ? trial.read2022(in) : trial.read2017(in);
        } catch (BrokenStream e) {
          return trial.malformed(e.field(), in.offset(), requireNonNull(e.getMessage()));
        }
      }
    }
    String field = firstField(keys.get(0));
    String description =
        "no key of the proxy decrypts the " + field + ": the client has a wrong key or method";
    return new Opening.Rejected(
        null,
        Bytes.of(start, 0, saltSize),
        new Flaw(Problem.Kind.WRONG_KEY, field, saltSize, description));
  }

  private static String firstField(Key key) {
    return key.method().is2022() ? "fixed-length header" : "chunk length";
  }

  private static int trialSize(Key key) {
    Method.Authenticated method = (Method.Authenticated) key.method();
    return method.saltSize()
        + key.identitySize()
        + (method.is2022() ? FIXED_HEADER : 2)
        + method.tagSize();
  }

  /** A key that has opened the first chunk. */
  private record Trial(Key key, Bytes salt, ChunkCipher cipher, Bytes first) {
    static @Nullable Trial of(Key key, byte[] stream) {
      byte[] salt = Arrays.copyOf(stream, key.method().saltSize());
      int chunk = salt.length + key.identitySize();
      if (!Arrays.equals(
          key.streamIdentity(salt), Arrays.copyOfRange(stream, salt.length, chunk))) {
        return null;
      }
      ChunkCipher cipher = new ChunkCipher(key, salt);
      byte[] first = cipher.open(Arrays.copyOfRange(stream, chunk, trialSize(key)));
      return first == null ? null : new Trial(key, Bytes.of(salt), cipher, Bytes.of(first));
    }

    Opening read2017(Cursor in) {
      int addressAt = in.offset();
      byte[] plain = new byte[0];
      for (byte[] lengthField = first.toByteArray(); ; ) {
        int lengthAt = in.offset() - 2 - cipher.tagSize();
        if (lengthField == null) {
          return wrongTag("chunk length", lengthAt);
        }
        int length = FieldBuffer.u16(lengthField, 0);
        if (length > cipher.maxChunk()) {
          return malformed("chunk length", lengthAt, ChunkDecryptor.tooLong(length, cipher));
        }
        int payloadAt = in.offset();
        byte[] payload = cipher.open(in.array(length + cipher.tagSize(), "chunk payload"));
        if (payload == null) {
          return wrongTag("chunk payload", payloadAt);
        }
        plain = Hashes.join(plain, payload);
        Parser<Target> parser = SocksAddress::read;
        Parsed<Target> address = parser.parse(plain);
        if (address instanceof Parsed.Complete<Target> done) {
          return accept(in, done.value(), Bytes.of(plain, done.bytes().size(), plain.length), 0, 0);
        } else if (address instanceof Parsed.Malformed<Target> bad) {
          return malformed(
              bad.flaw().field(), addressAt + bad.flaw().offset(), bad.flaw().description());
        }
        lengthField = cipher.open(in.array(2 + cipher.tagSize(), "chunk length"));
      }
    }

    Opening read2022(Cursor in) {
      ByteBuffer fixed = ByteBuffer.wrap(first.toByteArray());
      int type = fixed.get() & 0xff;
      if (type != 0) {
        return malformed(
            "header type",
            salt.size() + key.identitySize(),
            "the header type is " + type + ", but must be 0 (request)");
      }
      long timestamp = fixed.getLong();
      int at = in.offset();
      int length = fixed.getShort() & 0xffff;
      byte[] plain = cipher.open(in.array(length + cipher.tagSize(), "variable-length header"));
      if (plain == null) {
        return wrongTag("variable-length header", at);
      }
      Parser<Opening> parser =
          header -> {
            Target target = SocksAddress.read(header);
            int padding = header.u16("padding length");
            header.array(padding, "padding");
            byte[] payload = header.rest();
            if (padding == 0 && payload.length == 0) {
              throw header.malformed(
                  "padding length",
                  length - 2,
                  "the header has neither payload nor padding, but must have one");
            }
            if (padding > MAX_PADDING) {
              in.violation(
                  "the header has "
                      + padding
                      + " bytes of padding, but may have at most "
                      + MAX_PADDING);
            }
            return accept(in, target, Bytes.of(payload), timestamp, padding);
          };
      Parsed<Opening> parsed = parser.parse(plain);
      if (parsed instanceof Parsed.NeedMore<Opening> cut) {
        return malformed(
            cut.field(), at + cut.offset(), "the header's chunk ends inside the " + cut.field());
      } else if (parsed instanceof Parsed.Malformed<Opening> bad) {
        return malformed(bad.flaw().field(), at + bad.flaw().offset(), bad.flaw().description());
      }
      return ((Parsed.Complete<Opening>) parsed).value();
    }

    Opening malformed(String field, int offset, String description) {
      return new Opening.Rejected(
          key, salt, new Flaw(Problem.Kind.MALFORMED, field, offset, description));
    }

    private Opening wrongTag(String field, int offset) {
      return malformed(
          field,
          offset,
          "the key is right, but the "
              + field
              + " has a wrong tag: it is damaged, or its nonce is wrong");
    }

    private Opening accept(Cursor in, Target target, Bytes payload, long timestamp, int padding) {
      Decryptor rest = new ChunkDecryptor(cipher, in.offset(), ChunkDecryptor.NO_LENGTH);
      return new Opening.Accepted(key, salt, target, payload, rest, false, timestamp, padding);
    }
  }
}
