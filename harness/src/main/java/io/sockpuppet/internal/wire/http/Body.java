package io.sockpuppet.internal.wire.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.wire.Flaw;
import io.sockpuppet.recording.Problem;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the end of a body as its bytes go by. It holds back no content, so that can be passed on as
 * it comes, in the sender's own chunks. Framing that is sloppy but clear is reported and mended.
 *
 * <pre>
 * *( hex-size [ ";" extension ] CRLF data CRLF )  "0" CRLF  *( trailer CRLF )  CRLF
 * </pre>
 */
public final class Body {
  /** In place of a length: the body is in chunks. */
  public static final long CHUNKED = -1;

  /** In place of a length: the body ends with the connection. */
  public static final long UNTIL_CLOSE = -2;

  /** The limit on a size's line, and on all trailers together. */
  private static final int LONGEST_FRAMING = 256 << 10;

  private static final String CRLF = "\r\n";

  private enum State {
    SIZE,
    EXTENSION,
    DATA,
    DATA_END,
    TRAILER,
    COMPLETE
  }

  private final boolean chunked;
  private final Consumer<String> onViolation;
  private final Set<String> violations = new HashSet<>(0);
  private final StringBuilder line = new StringBuilder(0);
  private List<String> trailers = new ArrayList<>(0);
  private State state;
  private int sizeDigits;
  private long left;
  private long offset;
  private long fieldOffset;
  private @Nullable Flaw flaw;

  /** A body of this length, or {@link #CHUNKED}, or {@link #UNTIL_CLOSE}. */
  public Body(long length) {
    this(length, violation -> {});
  }

  /** The same, which tells of each kind of sloppy framing once, before it lends out those bytes. */
  public Body(long length, Consumer<String> onViolation) {
    this.onViolation = onViolation;
    chunked = length == CHUNKED;
    left = length == UNTIL_CLOSE ? Long.MAX_VALUE : Math.max(0, length);
    state = chunked ? State.SIZE : left == 0 ? State.COMPLETE : State.DATA;
  }

  /** Reads the bytes that belong to the body, and lends them out with correct framing, if any. */
  public void scanWithFraming(ByteBuf in, Consumer<ByteBuf> part) {
    if (!chunked) {
      scan(in, part);
      return;
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream(in.readableBytes());
    scan(
        in,
        content -> out.writeBytes(ByteBufUtil.getBytes(content)),
        framing -> out.writeBytes(framing.getBytes(ISO_8859_1)));
    if (out.size() > 0) {
      part.accept(Unpooled.wrappedBuffer(out.toByteArray()));
    }
  }

  /** Reads the bytes that belong to the body, and lends out those that are not chunk framing. */
  public void scan(ByteBuf in, Consumer<ByteBuf> content) {
    scan(in, content, framing -> {});
  }

  private void scan(ByteBuf in, Consumer<ByteBuf> content, Consumer<String> framing) {
    while (in.isReadable() && state != State.COMPLETE && flaw == null) {
      if (state == State.DATA) {
        int count = (int) Math.min(left, in.readableBytes());
        left -= count;
        offset += count;
        if (left == 0) {
          begin(chunked ? State.DATA_END : State.COMPLETE);
        }
        content.accept(in.readSlice(count));
        continue;
      }
      int c = in.getUnsignedByte(in.readerIndex());
      check(c);
      if (flaw == null) {
        in.skipBytes(1);
        offset++;
        if (c == '\n') {
          framing.accept(endLine());
        } else {
          line.append((char) c);
        }
      }
    }
  }

  /** Whether its last byte has been read. */
  public boolean isComplete() {
    return state == State.COMPLETE;
  }

  /** The fields behind the last chunk, once it is complete. */
  public Headers trailers() {
    return new Headers(trailers.stream().map(each -> FieldLines.field(each, 0)).toList());
  }

  /** What is wrong with its chunks, with an offset from the body's start; or null. */
  public @Nullable Flaw flaw() {
    return flaw;
  }

  /** The flaw of a client's body that ends here. */
  public Flaw truncated() {
    return new Flaw(
        Problem.Kind.TRUNCATED,
        "body",
        0,
        "the client closed after " + Text.count(offset, "byte") + " of an unfinished body");
  }

  /** Looks at the next byte of a line of framing, which must keep the body's end findable. */
  private void check(int c) {
    if (offset - fieldOffset >= LONGEST_FRAMING) {
      fail(
          "chunk framing",
          "a chunk's framing or the trailers have more than "
              + Text.count(LONGEST_FRAMING, "byte"));
    } else if (state == State.SIZE) {
      size(c);
    } else if (state == State.DATA_END && c != '\r' && c != '\n') {
      fail("chunk end", "a chunk is longer than its size says");
    }
  }

  private void size(int c) {
    if (HexFormat.isHexDigit(c) && left >= 1L << 58) {
      fail("chunk size", "a chunk size is too large");
    } else if (HexFormat.isHexDigit(c)) {
      left = left * 16 + HexFormat.fromHexDigit(c);
    } else if (!line.isEmpty() && (c == ';' || c == '\r' || c == '\n' || Syntax.isBlank(c))) {
      sizeDigits = line.length();
      state = State.EXTENSION;
    } else {
      fail("chunk size", Syntax.forbidden("chunk size", c));
    }
  }

  /** Takes the line that has just ended, and returns the framing to pass on for it. */
  private String endLine() {
    int end = line.length();
    while (end > 0 && line.charAt(end - 1) == '\r') {
      end--;
    }
    if (end == line.length()) {
      violate("a line of the chunked body ends with LF alone, not with CRLF");
    } else if (end < line.length() - 1) {
      violate("a line of the chunked body ends with more than one CR");
    }
    String text = line.substring(0, end);
    line.setLength(0);
    if (state == State.TRAILER) {
      return endTrailer(text);
    } else if (state == State.DATA_END) {
      begin(State.SIZE);
      return CRLF;
    }
    begin(left == 0 ? State.TRAILER : State.DATA);
    if (ChunkRules.areExtensions(text.substring(sizeDigits))) {
      return text + CRLF;
    }
    violate("a chunk's size is followed by a blank, or by something else that is no ;name=value");
    return text.substring(0, sizeDigits) + CRLF;
  }

  /** The trailers wait for their end, since the next line may continue the last. */
  private String endTrailer(String text) {
    if (!text.isEmpty()) {
      String mistake = ChunkRules.trailerMistake(text);
      if (mistake != null) {
        violate(mistake);
      }
      trailers.add(text);
      return "";
    }
    state = State.COMPLETE;
    trailers =
        FieldLines.repair(trailers).stream()
            .filter(each -> ChunkRules.trailerMistake(each) == null)
            .toList();
    return trailers.isEmpty() ? CRLF : String.join(CRLF, trailers) + CRLF + CRLF;
  }

  private void begin(State next) {
    state = next;
    fieldOffset = offset;
  }

  private void violate(String sentence) {
    if (violations.add(sentence)) {
      onViolation.accept(sentence);
    }
  }

  private void fail(String field, String description) {
    flaw =
        new Flaw(
            Problem.Kind.MALFORMED,
            field,
            (int) Math.min(fieldOffset, Integer.MAX_VALUE),
            description);
  }
}
