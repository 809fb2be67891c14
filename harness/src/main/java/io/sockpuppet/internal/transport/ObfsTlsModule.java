package io.sockpuppet.internal.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sockpuppet.Outcome;
import io.sockpuppet.internal.config.CoreSettings;
import io.sockpuppet.internal.config.ProxyConfig;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.protocol.Reply;
import io.sockpuppet.internal.protocol.SniffedProtocol;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.wire.Cursor;
import io.sockpuppet.recording.Problem;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;

/**
 * {@code +obfs-tls}: simple-obfs's disguise as a resumed TLS 1.2 session. Nothing is encrypted.
 *
 * <pre>
 * client: ClientHello, with its first bytes as the session ticket | 17 03 03 length bytes | ...
 * proxy:  ServerHello | ChangeCipherSpec | 16 03 03 length first-bytes | 17 03 03 length bytes | ...
 * </pre>
 */
public final class ObfsTlsModule implements TransportModule {
  private static final int SERVER_NAME = 0;
  private static final int SESSION_TICKET = 0x23;
  private static final int SESSION_ID_SIZE = 32;

  /** What a ClientHello carries. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Hello(byte[] sessionId, String host, byte[] payload) {}

  @Override
  public Transport create(ProxyConfig config, List<String> alpn) {
    Consumer<byte[]> random = config.settings().get(CoreSettings.RANDOM);
    return (session, then) -> {
      TransportHandshake prelude = new TransportHandshake(session, "obfs-tls");
      prelude.begin(
          SniffedProtocol.TLS,
          () ->
              prelude.read(
                  ObfsTlsModule::readHello,
                  hello ->
                      List.of(
                          "obfs-tls ClientHello for "
                              + hello.host
                              + ", with "
                              + Text.count(hello.payload.length, "byte")
                              + " as its ticket"),
                  hello -> {
                    session.log().detail("obfs.host", hello.host);
                    if (hello.payload.length == 0) {
                      prelude.refuse(
                          prelude.flaw(
                              Problem.Kind.WRONG_PROTOCOL,
                              "the client speaks TLS, but this port speaks obfs-tls"),
                          Reply.silent(Outcome.GENERAL_FAILURE));
                    } else {
                      prelude.done();
                      Link link = session.link();
                      byte[] more = link.take(link.available());
                      link.putBack(
                          ByteBuffer.allocate(hello.payload.length + more.length)
                              .put(hello.payload)
                              .put(more)
                              .array());
                      link.addCodec(
                          new ObfsRecords(
                              hello.payload.length, serverHello(hello, random), session.log()));
                      then.run();
                    }
                  }));
    };
  }

  static Hello readHello(Cursor in) {
    in.array(3, "record header");
    int end = in.u16("record length") + in.offset();
    in.expect(1, "handshake type");
    in.array(3 + 2 + 32, "random");
    byte[] sessionId = in.array(in.u8("session id length"), "session id");
    in.array(in.u16("cipher suites length"), "cipher suites");
    in.array(in.u8("compression methods length"), "compression methods");
    in.u16("extensions length");
    String host = "";
    byte[] payload = {};
    while (in.offset() < end) {
      int type = in.u16("extension type");
      int length = in.u16("extension length");
      if (in.offset() + length > end) {
        throw in.malformed(
            "extension length",
            in.offset() - 2,
            "an extension runs past the end of the ClientHello");
      }
      if (type == SESSION_TICKET) {
        // The protocol's first bytes, which may hold a password.
        in.beginSecret();
        payload = in.array(length, "session ticket");
        in.endSecret();
      } else {
        byte[] value = in.array(length, "extension");
        host = type == SERVER_NAME && length > 5 ? new String(value, 5, length - 5, UTF_8) : host;
      }
    }
    return new Hello(Arrays.copyOf(sessionId, SESSION_ID_SIZE), host, payload);
  }

  /** Clients skip these by their size, which therefore must be exactly 96 and 6 bytes. */
  private static byte[] serverHello(Hello hello, Consumer<byte[]> random) {
    byte[] nonce = new byte[32];
    random.accept(nonce);
    HexFormat hex = HexFormat.ofDelimiter(" ");
    return ByteBuffer.allocate(102)
        .put(hex.parseHex("16 03 01 00 5b 02 00 00 57 03 03"))
        .put(nonce)
        .put((byte) SESSION_ID_SIZE)
        .put(hello.sessionId)
        // The cipher suite, no compression, and three empty or trivial extensions.
        .put(hex.parseHex("cc a8 00 00 0f ff 01 00 01 00 00 17 00 00 00 0b 00 02 01 00"))
        .put(hex.parseHex("14 03 03 00 01 01"))
        .array();
  }
}
