package io.sockpuppet.internal.protocol.shadowsocks.tcp;

import io.sockpuppet.AddressType;
import io.sockpuppet.Bytes;
import io.sockpuppet.Target;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Hashes;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Key;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Keystream;
import io.sockpuppet.internal.protocol.shadowsocks.cipher.Method;
import io.sockpuppet.internal.wire.Cursor;
import io.sockpuppet.internal.wire.Flaw;
import io.sockpuppet.internal.wire.Parser;
import io.sockpuppet.internal.wire.SocksAddress;
import io.sockpuppet.recording.Problem;
import java.util.Arrays;

/**
 * Reads a request under a stream cipher. One-time auth sets bit 0x10 of the address type.
 *
 * <pre>
 * | IV | address | with one-time auth, HMAC-SHA1: 10 |
 * </pre>
 */
public record StreamRequestParser(Key key) implements Parser<Opening> {
  /** The bit of the address type that announces one-time auth. */
  public static final int ONE_TIME_AUTH = 0x10;

  @Override
  public Opening read(Cursor in) {
    Method.Streaming method = (Method.Streaming) key.method();
    byte[] iv = in.array(method.saltSize(), "IV");
    byte[] header = in.array(1, SocksAddress.TYPE_FIELD);
    Keystream keystream = key.keystream(iv, false);
    int first = keystream.apply(header)[0] & 0xff;
    int type = method.isPlain() ? first : first & ~ONE_TIME_AUTH;
    int hostSize = type == 1 ? 4 : type == 4 ? 16 : 0;
    if (type == 3) {
      header = Hashes.join(header, keystream.apply(in.array(1, "name length")));
      hostSize = header[1] & 0xff;
    }
    if (hostSize == 0) {
      String found =
          type == 3
              ? "the host name is empty"
              : "the address type is " + first + ", but must be 1, 3 or 4";
      String field = type == 3 ? "name length" : SocksAddress.TYPE_FIELD;
      return method.isPlain()
          ? reject(iv, Problem.Kind.MALFORMED, field, in.offset() - 1, found)
          : reject(
              iv,
              Problem.Kind.WRONG_KEY,
              field,
              in.offset() - 1,
              "once decrypted, " + found + ": most likely the client has a wrong key or method");
    }
    byte[] host = keystream.apply(in.array(hostSize, type == 3 ? "host name" : "IP address"));
    byte[] port = keystream.apply(in.array(2, "port"));
    boolean oneTimeAuth = first != type;
    if (oneTimeAuth) {
      int at = in.offset();
      byte[] code = keystream.apply(in.array(Hashes.ONE_TIME_AUTH_SIZE, "one-time auth code"));
      if (!Arrays.equals(code, key.oneTimeAuth(iv, Hashes.join(header, host, port)))) {
        return reject(
            iv,
            Problem.Kind.WRONG_KEY,
            "one-time auth code",
            at,
            "the header's one-time auth code is wrong: the client has a wrong key, or the header is damaged");
      }
    } else if (method.oneTimeAuth()) {
      return reject(
          iv,
          Problem.Kind.MALFORMED,
          SocksAddress.TYPE_FIELD,
          iv.length,
          "the request has no one-time auth, which " + method.name() + " demands");
    }
    AddressType kind =
        type == 1 ? AddressType.IPV4 : type == 4 ? AddressType.IPV6 : AddressType.DOMAIN;
    Target target = Target.of(kind, Bytes.of(host), FieldBuffer.u16(port, 0));
    Decryptor rest =
        oneTimeAuth ? new OneTimeAuthDecryptor(keystream, iv) : new KeystreamDecryptor(keystream);
    return new Opening.Accepted(key, Bytes.of(iv), target, Bytes.EMPTY, rest, oneTimeAuth, 0, 0);
  }

  private static Opening reject(
      byte[] iv, Problem.Kind kind, String field, int offset, String description) {
    return new Opening.Rejected(null, Bytes.of(iv), new Flaw(kind, field, offset, description));
  }
}
