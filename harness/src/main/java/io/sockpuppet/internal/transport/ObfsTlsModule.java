package io.sockpuppet.internal.transport;

import io.sockpuppet.Outcome;
import io.sockpuppet.internal.config.CoreSettings;
import io.sockpuppet.internal.config.ProxyConfig;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.protocol.Reply;
import io.sockpuppet.internal.protocol.SniffedProtocol;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.tls.ClientHello;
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
  private static final int SESSION_ID_SIZE = 32;

  @Override
  public Layer layer() {
    return Layer.OUTERMOST;
  }

  @Override
  public Transport create(ProxyConfig config, List<String> alpn) {
    Consumer<byte[]> random = config.settings().get(CoreSettings.RANDOM);
    return (session, then) -> {
      TransportHandshake handshake = new TransportHandshake(session, "obfs-tls");
      handshake.begin(
          SniffedProtocol.TLS,
          () ->
              handshake.read(
                  ClientHello::readRecord,
                  hello ->
                      List.of(
                          "obfs-tls ClientHello for "
                              + hello.serverName().utf8()
                              + ", with "
                              + Text.count(hello.ticket().size(), "byte")
                              + " as its ticket"),
                  hello -> {
                    session.log().detail("obfs.host", hello.serverName().utf8());
                    if (hello.ticket().isEmpty()) {
                      handshake.refuse(
                          handshake.flaw(
                              Problem.Kind.WRONG_PROTOCOL,
                              "the client speaks TLS, but this port speaks obfs-tls"),
                          Reply.silent(Outcome.GENERAL_FAILURE));
                    } else {
                      handshake.done();
                      Link link = session.link();
                      byte[] more = link.take(link.available());
                      link.putBack(
                          ByteBuffer.allocate(hello.ticket().size() + more.length)
                              .put(hello.ticket().toByteArray())
                              .put(more)
                              .array());
                      link.addCodec(
                          new ObfsRecords(
                              hello.ticket().size(), serverHello(hello, random), session.log()));
                      then.run();
                    }
                  }));
    };
  }

  /** Clients skip these by their size, which therefore must be exactly 96 and 6 bytes. */
  private static byte[] serverHello(ClientHello hello, Consumer<byte[]> random) {
    byte[] nonce = new byte[32];
    random.accept(nonce);
    HexFormat hex = HexFormat.ofDelimiter(" ");
    return ByteBuffer.allocate(102)
        .put(hex.parseHex("16 03 01 00 5b 02 00 00 57 03 03"))
        .put(nonce)
        .put((byte) SESSION_ID_SIZE)
        .put(Arrays.copyOf(hello.sessionId().toByteArray(), SESSION_ID_SIZE))
        // The cipher suite, no compression, and three empty or trivial extensions.
        .put(hex.parseHex("cc a8 00 00 0f ff 01 00 01 00 00 17 00 00 00 0b 00 02 01 00"))
        .put(hex.parseHex("14 03 03 00 01 01"))
        .array();
  }
}
