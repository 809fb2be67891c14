package io.sockpuppet.internal.dial;

import io.netty.util.AttributeKey;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import io.sockpuppet.Outcome;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.text.Units;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import java.util.Objects;
import java.util.function.Consumer;

/** One handshake with an upstream. It reads whole messages, and leaves what follows on the link. */
public final class UpstreamExchange {
  /** Why a transport gave up on a channel, for the handshake above it that then meets the end. */
  public static final AttributeKey<String> FAILURE =
      AttributeKey.valueOf(UpstreamExchange.class, "failure");

  private static final int LARGEST_ANSWER = 64 << 10;

  private final Link link;
  private final String protocol;
  private final Promise<Boolean> result;

  public UpstreamExchange(Link link, String protocol) {
    this.link = link;
    this.protocol = protocol;
    this.result = link.channel().eventLoop().newPromise();
  }

  /** The refusal for a link that ended too early. */
  public static Refusal closed(Link link) {
    return new Refusal(
        Outcome.GENERAL_FAILURE,
        Objects.requireNonNullElse(
            link.channel().attr(FAILURE).get(), "it closed the connection without an answer"));
  }

  /** Sends a message and reads the answer. The future is that of the whole exchange. */
  public <T> Future<?> ask(byte[] message, Parser<T> answer, Consumer<T> then) {
    link.send(message);
    return read(answer, then);
  }

  public <T> Future<?> read(Parser<T> answer, Consumer<T> then) {
    Parsed<T> parsed = link.peek(answer, LARGEST_ANSWER);
    if (parsed instanceof Parsed.Complete<T> message) {
      link.take(message.bytes().size());
      then.accept(message.value());
    } else if (parsed instanceof Parsed.Malformed<T> malformed) {
      fail("its answer is not " + protocol + ": " + malformed.flaw().description());
    } else if (link.available() >= LARGEST_ANSWER) {
      fail("its answer is larger than " + Units.size(LARGEST_ANSWER));
    } else if (!link.isEnded()) {
      link.await(() -> read(answer, then));
    } else if (link.available() == 0) {
      result.tryFailure(closed(link));
    } else {
      fail("it closed the connection in the middle of its answer");
    }
    return result;
  }

  public void succeed() {
    result.trySuccess(true);
  }

  /** The upstream is broken, or does not let us in. */
  public void fail(String reason) {
    result.tryFailure(new Refusal(Outcome.GENERAL_FAILURE, reason));
  }

  /** The upstream works, but not for this target. */
  public Future<?> refuse(Outcome outcome, String reason) {
    result.tryFailure(new Refusal(outcome, reason, true));
    return result;
  }
}
