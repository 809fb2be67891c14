package io.sockpuppet.fuzz;

import static io.sockpuppet.fuzz.Laws.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.sockpuppet.Bytes;
import io.sockpuppet.Target;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Aead;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Key;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Method;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Methods;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.BrokenStream;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.ChunkQuirks;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.Decryptor;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.Opening;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.Streams;
import io.sockpuppet.internal.protocol.shadowsocks.udp.ClientPacket;
import io.sockpuppet.internal.protocol.shadowsocks.udp.PacketReader;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Shadowsocks requests, responses and packets. No fuzzer can forge a tag, so most keys here have a
 * cipher that encrypts nothing and takes any tag that starts with zero: the framing is then in
 * reach.
 */
public final class ShadowsocksFuzzer {
  private static final Clock CLOCK = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);
  private static final String KEY_16 = "AAAAAAAAAAAAAAAAAAAAAA==";
  private static final int TAG = 16;
  private static final int ROLES = 3;
  private static final List<Key> KEYS =
      List.of(
          key(Methods.named("none"), "x"),
          key(open("open-2017", 16, false), "x"),
          key(open("open-2022", 32, true), "A".repeat(43) + "="),
          key(open("open-2022-gcm", 16, true), KEY_16 + ":" + KEY_16),
          key(Methods.named("aes-128-ctr"), "x"),
          key(Methods.named("aes-128-gcm"), "x"),
          OneTimeAuth.KEY);
  private static final int SIGNED_STREAM = KEYS.size() * ROLES;
  private static final int SIGNED_PACKET = SIGNED_STREAM + 1;

  private ShadowsocksFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    int choice = Seeds.choice(input, SIGNED_PACKET + 1);
    byte[] bytes = Seeds.body(input);
    if (choice == SIGNED_STREAM) {
      OneTimeAuth.stream(bytes);
    } else if (choice == SIGNED_PACKET) {
      OneTimeAuth.packet(bytes);
    } else {
      read(KEYS.get(choice / ROLES), choice % ROLES, bytes);
    }
  }

  private static void read(Key key, int role, byte[] bytes) {
    switch (role) {
      case 0 -> request(key, bytes);
      case 1 -> sameWhereverSplit(() -> Streams.responseReader(key, salt(key), CLOCK), bytes);
      default -> {
        if (PacketReader.read(List.of(key), bytes) instanceof ClientPacket.Opened packet) {
          require(packet.payload().size() < bytes.length, "payload lies in its packet");
        }
      }
    }
  }

  static List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    String tag = " 00".repeat(TAG);
    for (int i = 0; i < KEYS.size(); i++) {
      Key key = KEYS.get(i);
      ByteBuf request = Unpooled.buffer();
      Streams.request(key, salt(key), Target.of("a.test", 80), CLOCK, 1, request)
          .encrypt(Unpooled.copiedBuffer("hello", UTF_8), request);
      seeds.add(Seeds.of(i * ROLES, ByteBufUtil.getBytes(request)));
      ByteBuf response = Unpooled.buffer();
      Streams.response(key, salt(key), salt(key), CLOCK, ChunkQuirks.NONE)
          .encrypt(Unpooled.copiedBuffer("hello", UTF_8), response);
      seeds.add(Seeds.of(i * ROLES + 1, ByteBufUtil.getBytes(response)));
      int zeros = key.method().is2022() ? 24 + 16 + 11 : key.method().saltSize();
      seeds.add(Seeds.hex(i * ROLES + 2, "00 ".repeat(zeros) + "03 06 'a.test' 00 35 'x'" + tag));
    }
    seeds.add(Seeds.hex(SIGNED_STREAM, "03 06 'a.test' 00 50 02 'hi' 00 03 'you'"));
    seeds.add(Seeds.hex(SIGNED_PACKET, "01 7f 00 00 01 00 35 'x'"));
    return seeds;
  }

  private static void request(Key key, byte[] bytes) {
    Parser<Opening> parser = Streams.requestParser(List.of(key));
    if (Laws.parse(parser, bytes) instanceof Parsed.Complete<Opening> opening
        && opening.value() instanceof Opening.Accepted) {
      sameWhereverSplit(
          () ->
              ((Opening.Accepted) ((Parsed.Complete<Opening>) parser.parse(bytes)).value()).rest(),
          Arrays.copyOfRange(bytes, opening.bytes().size(), bytes.length));
    }
  }

  private static void sameWhereverSplit(Supplier<Decryptor> fresh, byte[] bytes) {
    Object whole = decrypt(fresh.get(), bytes, new int[0]);
    Object split = decrypt(fresh.get(), bytes, Laws.cuts(bytes));
    require(whole.equals(split), "a split changes no stream", whole, split);
  }

  private static Object decrypt(Decryptor decryptor, byte[] bytes, int[] cuts) {
    ByteBuf in = Unpooled.wrappedBuffer(bytes);
    ByteBuf out = Unpooled.buffer();
    String ending;
    try {
      for (int end : IntStream.concat(IntStream.of(cuts), IntStream.of(bytes.length)).toArray()) {
        decryptor.decrypt(in.writerIndex(end), out);
      }
      ending = "inside " + decryptor.unfinishedField();
    } catch (BrokenStream e) {
      ending = e.field() + ": " + e.getMessage();
    }
    return List.of(Bytes.of(ByteBufUtil.getBytes(out)), ending);
  }

  private static byte[] salt(Key key) {
    return new byte[key.method().saltSize()];
  }

  private static Key key(Method method, String password) {
    return new Key(null, method, Bytes.ofUtf8(password));
  }

  private static Method open(String name, int keySize, boolean is2022) {
    Aead aead =
        new Aead() {
          @Override
          public void seal(byte[] nonce, byte[] plain, int length, byte[] out, int offset) {
            System.arraycopy(plain, 0, out, offset, length);
            Arrays.fill(out, offset + length, offset + length + TAG, (byte) 0);
          }

          @Override
          public boolean open(byte[] nonce, byte[] sealed, int length, byte[] out, int offset) {
            System.arraycopy(sealed, 0, out, offset, length - TAG);
            return sealed[length - TAG] == 0;
          }
        };
    return new Method.Authenticated(name, keySize, 12, TAG, is2022, key -> aead);
  }
}
