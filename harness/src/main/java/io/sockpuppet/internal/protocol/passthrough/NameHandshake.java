package io.sockpuppet.internal.protocol.passthrough;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sockpuppet.AddressType;
import io.sockpuppet.Bytes;
import io.sockpuppet.Outcome;
import io.sockpuppet.Target;
import io.sockpuppet.internal.config.CoreSettings;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.protocol.Attempt;
import io.sockpuppet.internal.protocol.Reply;
import io.sockpuppet.internal.protocol.SniffedProtocol;
import io.sockpuppet.internal.tls.ClientHello;
import io.sockpuppet.internal.wire.Cursor;
import io.sockpuppet.internal.wire.Flaw;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import io.sockpuppet.internal.wire.http.HttpHead;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Takes the target from a client's first message: the server name of a TLS ClientHello, or the Host
 * of an HTTP request.
 *
 * @param forward gets the target, and the message, which the origin must still receive
 */
record NameHandshake(Attempt attempt, BiConsumer<Target, Bytes> forward) {
  private static final Pattern HOST =
      Pattern.compile("(\\[[0-9a-fA-F:.]+]|[^\\s:,/@\\[\\]]+)(?::(\\d{0,5}))?");

  /** Fatal alerts, RFC 8446 section 6. */
  private static final int DECODE_ERROR = 50;

  private static final int UNRECOGNIZED_NAME = 112;

  /** A first message, and the target that it names, if any. */
  private record Opening(Bytes bytes, String meaning, @Nullable Target named) {}

  void start() {
    int first = attempt.session().link().firstByte();
    Target fallback = attempt.context().settings().find(PassthroughModule.TARGET);
    if (first == ClientHello.HANDSHAKE_RECORD) {
      read(this::readHello, "tls", fallback);
    } else if (first >= 'A' && first <= 'Z' && !startsWithProxyHeader()) {
      int listening =
          attempt.session().log().proxyAddress() instanceof InetSocketAddress address
              ? address.getPort()
              : -1;
      read(in -> readRequest(in, listening, this::port), "http", fallback);
    } else if (fallback != null) {
      go("option", fallback, Bytes.EMPTY);
    } else {
      attempt.read(
          SniffedProtocol::read,
          sniffed -> List.of(flawOf(sniffed).toString()),
          sniffed -> {
            attempt.log().problem(flawOf(sniffed));
            attempt.refuse(Reply.silent(Outcome.GENERAL_FAILURE));
          },
          flaw -> attempt.refuse(Reply.silent(Outcome.GENERAL_FAILURE)));
    }
  }

  private boolean startsWithProxyHeader() {
    return attempt.session().link().peek(SniffedProtocol::read, Integer.MAX_VALUE)
            instanceof Parsed.Complete<SniffedProtocol> first
        && first.value() == SniffedProtocol.PROXY_HEADER;
  }

  private static Flaw flawOf(SniffedProtocol sniffed) {
    return sniffed.flaw("TLS or HTTP");
  }

  private void read(Parser<Opening> parser, String source, @Nullable Target fallback) {
    boolean tls = source.equals("tls");
    attempt.read(
        parser,
        CoreSettings.HEADER_SIZE,
        opening -> List.of(opening.meaning),
        opening -> {
          if (opening.named != null) {
            go(source, opening.named, opening.bytes);
          } else if (fallback != null) {
            go("option", fallback, opening.bytes);
          } else {
            String reason = "the client named no host, and option target gives no other";
            attempt.refuse(new Plan(), tls ? alert(UNRECOGNIZED_NAME) : badRequest(reason), reason);
          }
        },
        flaw -> attempt.refuse(tls ? alert(DECODE_ERROR) : badRequest(flaw.description())));
  }

  private void go(String source, Target target, Bytes read) {
    attempt.log().detail("sni.source", source);
    forward.accept(target, read);
  }

  private Opening readHello(Cursor in) {
    Bytes name = ClientHello.readServerName(in);
    return name.isEmpty()
        ? new Opening(in.soFar(), "ClientHello without a server name", null)
        : new Opening(
            in.soFar(),
            "ClientHello for " + name.utf8(),
            Target.of(AddressType.DOMAIN, name, port(443)));
  }

  private static Opening readRequest(Cursor in, int listeningPort, IntUnaryOperator port) {
    HttpHead head = HttpHead.read(in);
    String value = head.header("host");
    if (value.isEmpty()) {
      return new Opening(in.soFar(), head + ", without Host", null);
    }
    Matcher host = HOST.matcher(value);
    String digits = host.matches() ? Objects.requireNonNullElse(host.group(2), "") : null;
    if (digits == null || Integer.parseInt("0" + digits) > 65535) {
      throw in.malformed("Host", 0, "the Host header is not one host and perhaps a port");
    }
    // A client that was pointed at this port puts it into Host, but does not mean it for the
    // target.
    boolean ours = digits.equals(Integer.toString(listeningPort));
    return new Opening(
        in.soFar(),
        head + ", Host " + value,
        Target.of(
            host.group(1),
            port.applyAsInt(ours || digits.isEmpty() ? 80 : Integer.parseInt(digits))));
  }

  private int port(int usual) {
    return Objects.requireNonNullElse(
        attempt.context().settings().find(PassthroughModule.TARGET_PORT), usual);
  }

  private static Reply alert(int code) {
    return Reply.answer(
        new byte[] {0x15, 3, 3, 0, 2, 2, (byte) code},
        "TLS alert " + code,
        Outcome.GENERAL_FAILURE,
        -1);
  }

  private static Reply badRequest(String reason) {
    String body = reason + "\n";
    String reply =
        "HTTP/1.1 400 Bad Request\r\nContent-Type: text/plain\r\nConnection: close\r\nContent-Length: "
            + body.length()
            + "\r\n\r\n"
            + body;
    return Reply.answer(reply.getBytes(US_ASCII), "400 Bad Request", Outcome.GENERAL_FAILURE, 400);
  }
}
