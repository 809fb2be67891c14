package io.sockpuppet.junit.internal.assertions;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.sibling.Secrets;
import io.sockpuppet.internal.sibling.Text;
import io.sockpuppet.recording.Handshake;
import io.sockpuppet.recording.Message;
import io.sockpuppet.recording.Party;
import io.sockpuppet.recording.Payload;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Compares runs of bytes, and says where they part without showing a password. */
public final class ByteChecks {
  private static final int CONTEXT = 40;

  private ByteChecks() {}

  /**
   * Whether one side of a handshake is the expected bytes. Either run may hold a password, so the
   * message shows one byte of each at most, and the masked transcript shows the rest.
   */
  public static Verdict handshake(Handshake handshake, Party party, Bytes expected) {
    Bytes found = party == Party.CLIENT ? handshake.clientBytes() : handshake.proxyBytes();
    byte[] want = expected.toByteArray();
    byte[] have = found.toByteArray();
    int at = Arrays.mismatch(want, have);
    String start =
        "Expected the " + Text.word(party) + " to send " + Text.count(want.length, "byte");
    if (at < 0 || at == have.length || at == want.length) {
      return Verdict.of(
          at < 0,
          at == want.length || handshake.isFinished(),
          () ->
              start
                  + (at == want.length
                      ? ", but it sent those and "
                      : ", but it sent only the first ")
                  + (at == want.length ? have.length - at + " more." : at + "."));
    }
    return Verdict.fail(
        () -> {
          Message message = messageAt(handshake, party, at);
          String place = message == null ? "" : ", in " + Text.quote(message.meaning());
          boolean plain = message != null && !message.maskedHex().contains("..");
          return start
              + ", but they differ at offset "
              + at
              + place
              + (plain
                  ? String.format(Locale.ROOT, ": expected %02x, found %02x.", want[at], have[at])
                  : ".");
        });
  }

  private static @Nullable Message messageAt(Handshake handshake, Party party, int offset) {
    int end = 0;
    for (Message message : handshake.messages()) {
      if (message.sender() == party) {
        end += message.bytes().size();
        if (offset < end) {
          return message;
        }
      }
    }
    return null;
  }

  /** Whether a payload is the expected bytes. More may come unless it is {@code settled}. */
  public static Verdict payload(
      String what, Bytes expected, Payload found, boolean settled, List<Bytes> passwords) {
    byte[] want = expected.toByteArray();
    byte[] have = found.kept().toByteArray();
    int mismatch = Arrays.mismatch(want, have);
    if (mismatch < 0 && found.isComplete()) {
      return Verdict.PASS;
    }
    int at = mismatch < 0 ? have.length : mismatch;
    boolean agree = at == have.length;
    if (agree && !found.isComplete() && found.size() == want.length) {
      return Verdict.unknown(
          () -> partial(what + " to be the " + want.length + " bytes given", found));
    }
    return Verdict.of(
        false,
        settled || !agree || found.size() > want.length,
        () ->
            "Expected "
                + what
                + " to be "
                + Text.count(want.length, "byte")
                + "\n  "
                + excerpt(want, at, passwords)
                + "\nbut it was "
                + Text.count(found.size(), "byte")
                + (agree ? "" : ", differing at offset " + at)
                + "\n  "
                + excerpt(have, at, passwords)
                + hiddenDifference(
                    !agree
                        && at < want.length
                        && masked(want, passwords)[at] == masked(have, passwords)[at]));
  }

  /** Whether a payload holds the expected bytes anywhere. */
  public static Verdict contains(
      String what, Bytes expected, Payload found, boolean settled, List<Bytes> passwords) {
    if (latin1(found.kept()).contains(latin1(expected))) {
      return Verdict.PASS;
    }
    String expectation = what + " to contain " + excerpt(expected.toByteArray(), 0, passwords);
    if (!found.isComplete()) {
      return Verdict.unknown(() -> partial(expectation, found));
    }
    return Verdict.of(
        false,
        settled,
        () ->
            "Expected "
                + expectation
                + ", but it was "
                + Text.count(found.size(), "byte")
                + "\n  "
                + excerpt(found.kept().toByteArray(), 0, passwords)
                + hiddenDifference(
                    latin1(Secrets.payload(found.kept(), passwords))
                        .contains(latin1(Secrets.payload(expected, passwords)))));
  }

  private static String hiddenDifference(boolean looksTheSame) {
    return looksTheSame ? "\nThey differ in a masked part." : "";
  }

  private static byte[] masked(byte[] bytes, List<Bytes> passwords) {
    return Secrets.payload(Bytes.of(bytes), passwords).toByteArray();
  }

  static String partial(String expectation, Payload found) {
    return "Expected "
        + expectation
        + ", but cannot tell: only the first "
        + found.kept().size()
        + " of its "
        + found.size()
        + " bytes were kept.";
  }

  /** The bytes around an offset: as text if they are printable, and otherwise as hex. */
  private static String excerpt(byte[] bytes, int offset, List<Bytes> passwords) {
    byte[] masked = masked(bytes, passwords);
    int from = Math.max(0, offset - CONTEXT);
    int to = Math.min(masked.length, from + 2 * CONTEXT);
    Bytes part = Bytes.of(masked, from, to);
    boolean text = part.utf8().chars().noneMatch(c -> c == 0xfffd || c < '\t');
    return (from > 0 ? "... " : "")
        + (text ? Text.quote(part.utf8()) : part.hex())
        + (to < masked.length ? " ..." : "");
  }

  private static String latin1(Bytes bytes) {
    return new String(bytes.toByteArray(), ISO_8859_1);
  }
}
