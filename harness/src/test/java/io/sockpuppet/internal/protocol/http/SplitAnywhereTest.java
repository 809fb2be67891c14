package io.sockpuppet.internal.protocol.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import io.sockpuppet.internal.wire.http.Body;
import io.sockpuppet.internal.wire.http.RequestHead;
import io.sockpuppet.internal.wire.http.ResponseHead;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class SplitAnywhereTest {
  private static final List<String> REQUESTS =
      List.of(
          Wire.CONNECT + Wire.BASIC + "|",
          "CONNECT [::1]:443 HTTP/1.0\n\n",
          "POST http://u:p@a.test:81/x?y#z HTTP/1.1|Host: a.test|Transfer-Encoding: chunked||",
          "PUT http://a.test HTTP/1.1|Content-Length: 12|Cookie: a||");
  private static final List<String> RESPONSES =
      List.of(
          "HTTP/1.1 200 OK|Content-Length: 3|Set-Cookie: a||",
          "HTTP/1.0 404||",
          "HTTP/1.1 200 |Transfer-Encoding: gzip, chunked||");
  private static final String CHUNKS = "3;x=\"y\"|abc|00A |0123456789|1\nz\n0|Sum: 1||";

  private final SplittableRandom random = new SplittableRandom(9112);

  @Test
  void aRequestHeadReadsTheSameWhereverItIsSplit() {
    check(RequestHead::read, REQUESTS);
  }

  @Test
  void aResponseHeadReadsTheSameWhereverItIsSplit() {
    check(ResponseHead::read, RESPONSES);
  }

  @Test
  void aChunkedBodyReadsTheSameWhereverItIsSplit() {
    byte[] sound = Wire.bytes(CHUNKS + "NEXT");
    assertThat(scan(sound, Integer.MAX_VALUE)).isEqualTo("abc0123456789z, complete, 4 left, null");
    for (int round = 0; round < 2000; round++) {
      byte[] input = round % 4 == 0 ? sound : mutate(sound);
      assertThat(scan(input, 1 + random.nextInt(8))).isEqualTo(scan(input, Integer.MAX_VALUE));
    }
  }

  /** Every prefix needs more, until one gives the result that the whole input gives. */
  private <T> void check(Parser<T> parser, List<String> samples) {
    Set<Class<?>> results = new HashSet<>();
    for (int round = 0; round < 600; round++) {
      byte[] sound = Wire.bytes(samples.get(round % samples.size()) + "payload");
      byte[] input = round < samples.size() ? sound : mutate(sound);
      Parsed<T> whole = parser.parse(input);
      results.add(whole.getClass());
      boolean decided = false;
      for (int end = 0; end <= input.length; end++) {
        Parsed<T> part = parser.parse(input, 0, end);
        decided |= !(part instanceof Parsed.NeedMore);
        if (decided) {
          assertThat(essence(part)).isEqualTo(essence(whole));
        }
      }
      if (input == sound) {
        assertThat(((Parsed.Complete<T>) whole).bytes().size()).isEqualTo(sound.length - 7);
      }
    }
    assertThat(results).contains(Parsed.Complete.class, Parsed.Malformed.class);
  }

  /** What is masked behind a flaw grows with the input. */
  private static Object essence(Parsed<?> parsed) {
    return parsed instanceof Parsed.Malformed<?> malformed ? malformed.flaw() : parsed;
  }

  private String scan(byte[] input, int largestPiece) {
    Body body = new Body(Body.CHUNKED);
    StringBuilder content = new StringBuilder();
    int left = 0;
    for (int at = 0; at < input.length; ) {
      int size =
          largestPiece > input.length
              ? input.length
              : Math.min(input.length - at, 1 + random.nextInt(largestPiece));
      ByteBuf piece = Unpooled.wrappedBuffer(input, at, size);
      body.scan(piece, slice -> content.append(slice.toString(ISO_8859_1)));
      left += piece.readableBytes();
      at += size;
    }
    return content
        + (body.isComplete() ? ", complete, " : ", open, ")
        + left
        + " left, "
        + body.flaw();
  }

  private byte[] mutate(byte[] sound) {
    byte[] input = sound.clone();
    byte[] telling = Wire.bytes("| :@/[]0f\t");
    for (int i = random.nextInt(3); i >= 0; i--) {
      input[random.nextInt(input.length)] =
          random.nextBoolean()
              ? telling[random.nextInt(telling.length)]
              : (byte) random.nextInt(256);
    }
    return input;
  }
}
