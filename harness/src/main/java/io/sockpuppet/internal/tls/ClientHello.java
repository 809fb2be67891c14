package io.sockpuppet.internal.tls;

import io.sockpuppet.Bytes;
import io.sockpuppet.internal.wire.Cursor;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;

/**
 * Finds the server name in a TLS ClientHello (RFC 8446 section 4.1.2, RFC 6066 section 3), which
 * may be spread over several records.
 *
 * <pre>
 * record   | 16 | version | length (2) | fragment |
 * message  | 01 | length (3) | version | random | session | ciphers | compression | extensions |
 * name     | 00 00 | length (2) | list length (2) | 00 | length (2) | host |
 * </pre>
 */
public final class ClientHello {
  public static final int HANDSHAKE_RECORD = 0x16;

  private static final int HEADER = 4;

  private ClientHello() {}

  /** Reads the records that hold the message. The name is empty if it has none. */
  public static Bytes readServerName(Cursor in) {
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    int length = -1;
    while (length < 0 || message.size() < HEADER + length) {
      in.expect(HANDSHAKE_RECORD, "TLS record type");
      in.expect(3, "TLS major version");
      in.u8("TLS minor version");
      message.writeBytes(in.array(in.u16("TLS record length"), "TLS record"));
      if (length < 0 && message.size() >= HEADER) {
        int header = ByteBuffer.wrap(message.toByteArray()).getInt();
        if (header >>> 24 != 1) {
          throw in.malformed("handshake type", 5, "the first TLS message is not a ClientHello");
        }
        length = header & 0xffffff;
      }
    }
    int size = length;
    Parser<Bytes> body = fields -> readBody(fields, size);
    Parsed<Bytes> parsed = body.parse(message.toByteArray(), HEADER, HEADER + length);
    if (parsed instanceof Parsed.NeedMore<Bytes> more) {
      throw in.malformed("ClientHello", 5, "the ClientHello ends inside its " + more.field());
    }
    return ((Parsed.Complete<Bytes>) parsed).value();
  }

  private static Bytes readBody(Cursor in, int size) {
    in.array(34, "random");
    in.array(in.u8("session"), "session");
    in.array(in.u16("cipher suites"), "cipher suites");
    in.array(in.u8("compression methods"), "compression methods");
    if (in.offset() < size) {
      in.u16("extensions");
    }
    while (in.offset() < size) {
      int type = in.u16("extensions");
      int length = in.u16("extensions");
      if (type == 0) {
        in.array(3, "server name");
        return in.bytes(in.u16("server name"), "server name");
      }
      in.array(length, "extensions");
    }
    return Bytes.EMPTY;
  }
}
