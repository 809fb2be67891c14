package io.sockpuppet.internal.protocol.shadowsocks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Key;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.BrokenStream;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.ChunkQuirks;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.Decryptor;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.Opening;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.Streams;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded properties: what a stream decodes to does not depend on where it is split. */
class SplitInputTest {
  static List<Capture> all() {
    return Capture.all();
  }

  @ParameterizedTest
  @MethodSource("all")
  void aRequestDecodesTheSameAtEverySplit(Capture capture) {
    Key key = capture.key();
    byte[] stream = capture.bytes("request");

    for (int at = 0; at <= stream.length; at++) {
      assertThat(readRequest(key, stream, at, stream.length)).isEqualTo("api.test:80 hello, world");
    }
  }

  @ParameterizedTest
  @MethodSource("all")
  void aDamagedOrShortRequestDecodesTheSameHoweverItIsSplit(Capture capture) {
    Key key = capture.key();
    SplittableRandom random = new SplittableRandom(2022);

    for (int round = 0; round < 15; round++) {
      byte[] stream = capture.bytes("request");
      stream[random.nextInt(stream.length)] ^= (byte) (1 << random.nextInt(8));
      if (round % 3 == 0) {
        stream = Arrays.copyOf(stream, random.nextInt(stream.length));
      }

      assertThat(readRequest(key, stream, cuts(random, stream.length, 12)))
          .isEqualTo(readRequest(key, stream, stream.length));
    }
  }

  @ParameterizedTest
  @MethodSource("all")
  void aLongResponseDecodesTheSameHoweverItIsSplit(Capture capture) {
    Key key = capture.key();
    SplittableRandom random = new SplittableRandom(2017);
    byte[] payload = new byte[70_000];
    random.nextBytes(payload);
    byte[] salt = capture.salt("request");
    ByteBuf wire = Unpooled.buffer();
    Streams.response(key, capture.salt("response"), salt, capture.clock(), ChunkQuirks.NONE)
        .encrypt(Unpooled.wrappedBuffer(payload), wire);

    for (int most : new int[] {20, 30_000}) {
      Decryptor decryptor = Streams.responseReader(key, salt, capture.clock());
      ByteBuf out = Unpooled.buffer();
      int from = 0;
      for (int to : cuts(random, wire.readableBytes(), most)) {
        decryptor.decrypt(wire.slice(from, to - from), out);
        from = to;
      }
      assertThat(ByteBufUtil.getBytes(out)).isEqualTo(payload);
    }
  }

  private static int[] cuts(SplittableRandom random, int size, int most) {
    return IntStream.concat(
            IntStream.iterate(0, at -> at < size, at -> at + 1 + random.nextInt(most)),
            IntStream.of(size))
        .toArray();
  }

  /** Feeds the stream up to each cut in turn, and tells all that came of it. */
  private static String readRequest(Key key, byte[] stream, int... cuts) {
    Parser<Opening> parser = Streams.requestParser(List.of(key));
    ByteBuf out = Unpooled.buffer();
    Opening.Accepted request = null;
    String waitingFor = null;
    int from = 0;
    for (int to : cuts) {
      if (request == null) {
        Parsed<Opening> parsed = parser.parse(stream, 0, to);
        if (!(parsed instanceof Parsed.Complete<Opening> done)) {
          waitingFor = parsed.toString();
          continue;
        }
        if (done.value() instanceof Opening.Rejected rejected) {
          return rejected.flaw().toString();
        }
        request = (Opening.Accepted) done.value();
        out.writeBytes(request.payload().toByteArray());
        from = done.bytes().size();
      }
      try {
        request.rest().decrypt(Unpooled.wrappedBuffer(stream, from, to - from), out);
      } catch (BrokenStream e) {
        return out.toString(ISO_8859_1) + e.getMessage();
      }
      from = to;
    }
    return request == null
        ? waitingFor
        : request.target()
            + " "
            + out.toString(ISO_8859_1)
            + Objects.toString(request.rest().unfinishedField(), "");
  }
}
