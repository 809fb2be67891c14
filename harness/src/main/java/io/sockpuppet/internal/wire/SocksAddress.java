package io.sockpuppet.internal.wire;

import io.sockpuppet.AddressType;
import io.sockpuppet.Bytes;
import io.sockpuppet.Target;
import io.sockpuppet.internal.secret.Masker;
import java.nio.ByteBuffer;

/**
 * The address form of RFC 1928 section 5, which Shadowsocks and Trojan use too.
 *
 * <pre>
 * | 01 | 4 bytes       | port |
 * | 03 | length | name | port |
 * | 04 | 16 bytes      | port |
 * </pre>
 */
public final class SocksAddress {
  /** The field that a flaw names when the type byte is unknown. */
  public static final String TYPE_FIELD = "address type";

  /** 0.0.0.0:0, for replies that have no address to give. */
  public static final Target NONE = Target.of(AddressType.IPV4, Bytes.of(new byte[4]), 0);

  private SocksAddress() {}

  /** Reads the type, the host and the port. */
  public static Target read(Cursor in) {
    return readAfterType(in, in.u8(TYPE_FIELD));
  }

  /** Reads the host and the port, when the type byte has just been read. */
  public static Target readAfterType(Cursor in, int type) {
    return switch (type) {
      case 1 -> Target.of(AddressType.IPV4, in.bytes(4, "IPv4 address"), in.u16("port"));
      case 4 -> Target.of(AddressType.IPV6, in.bytes(16, "IPv6 address"), in.u16("port"));
      case 3 -> {
        int length = in.u8("name length");
        if (length == 0) {
          throw in.malformed("name length", in.offset() - 1, "the host name is empty");
        }
        Bytes name = in.bytes(length, "host name");
        if (!Masker.BY_PLACE.url(name.utf8()).equals(name.utf8())) {
          // The client has put a login or a query into it.
          in.secret(in.offset() - length, in.offset());
        }
        yield Target.of(AddressType.DOMAIN, name, in.u16("port"));
      }
      default ->
          throw in.malformed(
              TYPE_FIELD,
              in.offset() - 1,
              "the address type is " + type + ", but must be 1 (IPv4), 3 (name) or 4 (IPv6)");
    };
  }

  /** Writes {@code before}, the address, and {@code after}. */
  public static byte[] write(byte[] before, Target target, byte[] after) {
    byte[] host = target.hostBytes().toByteArray();
    boolean name = target.type() == AddressType.DOMAIN;
    if (host.length > 255) {
      throw new IllegalArgumentException(
          "A SOCKS name has at most 255 bytes, but got " + host.length);
    }
    ByteBuffer out =
        ByteBuffer.allocate(before.length + (name ? 4 : 3) + host.length + after.length)
            .put(before);
    if (name) {
      out.put((byte) 3).put((byte) host.length);
    } else {
      out.put((byte) (target.type() == AddressType.IPV4 ? 1 : 4));
    }
    return out.put(host).putShort((short) target.port()).put(after).array();
  }

  /** Writes the address alone. */
  public static byte[] write(Target target) {
    return write(new byte[0], target, new byte[0]);
  }
}
