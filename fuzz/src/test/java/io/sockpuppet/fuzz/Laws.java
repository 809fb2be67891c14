package io.sockpuppet.fuzz;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** What must hold for every parser of messages, whatever the input. */
final class Laws {
  private Laws() {}

  static void require(boolean holds, String law, Object... evidence) {
    if (!holds) {
      throw new AssertionError(law + ": " + Text.escape(Arrays.deepToString(evidence)));
    }
  }

  /**
   * The parser throws nothing, takes only bytes that it was given, and comes to the same verdict
   * wherever the input is split.
   */
  static <T> Parsed<T> parse(Parser<T> parser, byte[] input) {
    Parsed<T> whole = parser.parse(input);
    if (whole instanceof Parsed.Complete<T> message) {
      int size = message.bytes().size();
      require(message.bytes().equals(Bytes.of(input, 0, size)), "a message is its input's start");
      Parsed<T> exact = parser.parse(input, 0, size);
      require(verdict(exact).equals(verdict(whole)), "what follows does not count", exact, whole);
    } else if (whole instanceof Parsed.Malformed<T> bad) {
      int offset = bad.flaw().offset();
      require(offset >= 0 && offset <= input.length, "a flaw lies in the input", bad);
    }
    for (int cut : cuts(input)) {
      Parsed<T> part = parser.parse(input, 0, cut);
      require(
          part instanceof Parsed.NeedMore || verdict(part).equals(verdict(whole)),
          "a split changes no verdict",
          cut,
          part,
          whole);
    }
    return whole;
  }

  /** A few places to split at, in order. They depend on the input, so that mutation moves them. */
  static int[] cuts(byte[] input) {
    return new Random(Arrays.hashCode(input)).ints(4, 0, input.length + 1).sorted().toArray();
  }

  /** The input, split at its {@link #cuts}. */
  static List<byte[]> pieces(byte[] input) {
    List<byte[]> pieces = new ArrayList<>();
    int from = 0;
    for (int cut : cuts(input)) {
      pieces.add(Arrays.copyOfRange(input, from, cut));
      from = cut;
    }
    pieces.add(Arrays.copyOfRange(input, from, input.length));
    return pieces;
  }

  static boolean isMasked(Parsed<?> parsed, int from, int to) {
    return IntStream.range(from, to)
        .allMatch(i -> parsed.secrets().stream().anyMatch(s -> s.from() <= i && i < s.to()));
  }

  private static Object verdict(Parsed<?> parsed) {
    return parsed instanceof Parsed.Complete<?> message
        ? List.of(message.bytes(), message.violations(), message.secrets())
        : parsed instanceof Parsed.Malformed<?> bad ? bad.flaw() : "needs more";
  }
}
