package io.sockpuppet.fuzz;

import static io.sockpuppet.fuzz.Laws.require;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.sockpuppet.Bytes;
import io.sockpuppet.Target;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Key;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Method;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.BrokenStream;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.Opening;
import io.sockpuppet.internal.protocol.shadowsocks.tcp.Streams;
import io.sockpuppet.internal.protocol.shadowsocks.udp.ClientPacket;
import io.sockpuppet.internal.protocol.shadowsocks.udp.PacketReader;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import io.sockpuppet.internal.wire.SocksAddress;
import io.sockpuppet.testing.Hex;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Signs an input as a client with one-time auth would, since no fuzzer can forge the codes. */
final class OneTimeAuth {
  /** Demands one-time auth, and encrypts nothing. */
  static final Key KEY =
      new Key(
          null,
          new Method.Streaming("open!", 16, 8, true, key -> (iv, encrypt) -> (in, at, count) -> {}),
          Bytes.ofUtf8("x"));

  private static final byte[] IV = Hex.bytes("01 02 03 04 05 06 07 08");

  /** The IV, and the MD5 of the password. */
  private static final byte[] HEADER_KEY =
      Hex.bytes(Hex.of(IV) + "9d d4 e4 61 26 8c 80 34 f5 c8 56 4e 15 5c 67 a6");

  private static final int FLAG = 0x10;
  private static final Parser<Target> ADDRESS = SocksAddress::read;

  /** What a server takes from a stream that it has no complaint about, or up to its complaint. */
  private record Taken(Target target, Bytes payload, boolean whole) {}

  private OneTimeAuth() {}

  /** The input is an address, and then chunks that each have one byte of length and no code. */
  static void stream(byte[] input) {
    if (!(ADDRESS.parse(input) instanceof Parsed.Complete<Target> address)
        || address.value().hostBytes().isEmpty()) {
      return;
    }
    ByteBuf in = Unpooled.wrappedBuffer(input);
    ByteBuf wire = signed(ByteBufUtil.getBytes(in.readSlice(address.bytes().size())));
    ByteBuf payload = Unpooled.buffer();
    for (int number = 0; in.isReadable(); number++) {
      byte[] chunk = new byte[Math.min(in.readUnsignedByte(), in.readableBytes())];
      in.readBytes(chunk);
      byte[] key = ByteBuffer.allocate(IV.length + 4).put(IV).putInt(number).array();
      wire.writeShort(chunk.length).writeBytes(code(key, chunk)).writeBytes(chunk);
      payload.writeBytes(chunk);
    }
    byte[] sent = ByteBufUtil.getBytes(payload);
    byte[] bytes = ByteBufUtil.getBytes(wire);
    Taken taken = take(bytes);
    require(
        new Taken(address.value(), Bytes.of(sent), true).equals(taken),
        "a signed stream is read as it was sent",
        taken);
    Taken damaged = take(damage(bytes));
    require(
        damaged == null
            || (!damaged.whole()
                && damaged.target().equals(address.value())
                && damaged.payload().equals(Bytes.of(sent, 0, damaged.payload().size()))),
        "damage is noticed, and none of it is passed on",
        damaged);
  }

  /** The input is a packet's address and payload. */
  static void packet(byte[] input) {
    if (input.length == 0 || (input[0] & FLAG) != 0) {
      return;
    }
    byte[] bytes = ByteBufUtil.getBytes(signed(input));
    ClientPacket read = PacketReader.read(List.of(KEY), bytes);
    if (ADDRESS.parse(input) instanceof Parsed.Complete<Target> address) {
      require(
          read instanceof ClientPacket.Opened packet
              && packet.target().equals(address.value())
              && packet.payload().equals(Bytes.of(input, address.bytes().size(), input.length)),
          "a signed packet is read as it was sent",
          read);
    } else {
      require(read instanceof ClientPacket.Dropped, "a code mends no address", read);
    }
    require(
        PacketReader.read(List.of(KEY), damage(bytes)) instanceof ClientPacket.Dropped,
        "a damaged packet is dropped");
  }

  /** Null if the header is not accepted. */
  private static Taken take(byte[] bytes) {
    if (!(Laws.parse(Streams.requestParser(List.of(KEY)), bytes)
            instanceof Parsed.Complete<Opening> opening
        && opening.value() instanceof Opening.Accepted request)) {
      return null;
    }
    byte[] chunks = Arrays.copyOfRange(bytes, opening.bytes().size(), bytes.length);
    ByteBuf out = Unpooled.buffer();
    boolean whole;
    try {
      for (byte[] piece : Laws.pieces(chunks)) {
        request.rest().decrypt(Unpooled.wrappedBuffer(piece), out);
      }
      whole = request.rest().unfinishedField() == null;
    } catch (BrokenStream e) {
      whole = false;
    }
    return new Taken(request.target(), Bytes.of(ByteBufUtil.getBytes(out)), whole);
  }

  private static ByteBuf signed(byte[] plain) {
    byte[] flagged = plain.clone();
    flagged[0] |= FLAG;
    return Unpooled.buffer()
        .writeBytes(IV)
        .writeBytes(flagged)
        .writeBytes(code(HEADER_KEY, flagged));
  }

  /** Flips one bit. Which one depends on the bytes, so that mutation moves it. */
  private static byte[] damage(byte[] bytes) {
    int bit = new Random(Arrays.hashCode(bytes)).nextInt(8 * bytes.length);
    byte[] damaged = bytes.clone();
    damaged[bit / 8] ^= (byte) (1 << bit % 8);
    return damaged;
  }

  private static byte[] code(byte[] key, byte[] data) {
    try {
      Mac mac = Mac.getInstance("HmacSHA1");
      mac.init(new SecretKeySpec(key, "HmacSHA1"));
      return Arrays.copyOf(mac.doFinal(data), 10);
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }
}
