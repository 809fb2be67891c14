package io.sockpuppet.internal.protocol.socks;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.sockpuppet.Bytes;
import io.sockpuppet.Outcome;
import io.sockpuppet.Stage;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.gss.GssAcceptor;
import io.sockpuppet.internal.gss.GssExchange;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.protocol.Attempt;
import io.sockpuppet.internal.protocol.Reply;
import io.sockpuppet.internal.record.HandshakeLog;
import io.sockpuppet.internal.wire.Flaw;
import io.sockpuppet.recording.Party;
import io.sockpuppet.recording.Problem;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/** The GSS-API method (RFC 1961): tokens until the client is proven, then a protection level. */
final class GssMethod {
  private final Attempt attempt;
  private final HandshakeLog log;
  private final GssExchange exchange;
  private final Consumer<Encapsulation> then;

  GssMethod(Attempt attempt, GssAcceptor acceptor, Consumer<Encapsulation> then) {
    this.attempt = attempt;
    this.log = attempt.log();
    this.exchange = acceptor.begin(attempt.session().link());
    this.then = then;
  }

  void start() {
    read(
        GssMessages.AUTHENTICATION,
        "GSS-API token",
        token -> exchange.accept(token, this::onResult));
  }

  private void onResult(GssExchange.Result result) {
    byte[] answer = GssMessages.frame(GssMessages.AUTHENTICATION, result.token().toByteArray());
    String client = result.client();
    String failure = result.failure();
    if (client == null && failure == null) {
      attempt.send(new Plan(), Reply.step(answer, "GSS-API token"), this::start);
      return;
    }
    if (client != null) {
      log.credentials(Bytes.ofUtf8(client), null);
      log.detail("gss.service", requireNonNull(result.service()));
    }
    Plan plan = attempt.plan(Stage.AUTH);
    String refusal = plan.refuses() ? plan.blame() : failure;
    if (refusal != null) {
      attempt.refuse(plan, GssMessages.abort(Outcome.AUTH_FAILURE), refusal);
      return;
    }
    log.authenticated();
    if (!exchange.context().getMutualAuthState()) {
      log.violation("the client did not ask for mutual authentication, which RFC 1961 demands");
    }
    // Section 3.6: with no token to send, an empty one tells the client to go on.
    attempt.send(plan, Reply.step(answer, "authenticated as " + client), this::awaitLevel);
  }

  /** JGit, for one, goes straight on to a bare request. That is level 0 in all but name. */
  private void awaitLevel() {
    Link link = attempt.session().link();
    Runnable read = () -> read(GssMessages.PROTECTION, "protection level", this::onLevel);
    if (link.available() == 0 && !link.isEnded()) {
      // Once the time is up, reading is what records that.
      attempt.awaitMore(this::awaitLevel, timeUp -> read.run());
    } else if (link.available() == 0 || link.firstByte() != 5) {
      read.run();
    } else {
      skipLevel();
    }
  }

  private void skipLevel() {
    String breach = "the client sent its request without agreeing on a protection level";
    if (levelToGive(0) != 0) {
      refuseLevel(0, breach + " (option gssapi-protection)");
      return;
    }
    log.violation(breach);
    log.detail("gss.protection", SocksSettings.levelName(0));
    protect(0);
  }

  private int levelToGive(int asked) {
    return requireNonNullElse(
        attempt.context().settings().find(SocksSettings.GSSAPI_PROTECTION), asked);
  }

  private void onLevel(Bytes token) {
    // NEC's reference implementation sends the level bare, and others can be told to follow it.
    boolean bare = token.size() == 1;
    GssProtection signing =
        new GssProtection(
            exchange.context(),
            GssProtection.INTEGRITY,
            () -> log.violation("the protection level came encrypted, but RFC 1961 only signs it"));
    byte[] asked;
    try {
      asked = bare ? token.toByteArray() : signing.open(token.toByteArray());
    } catch (IOException e) {
      refuseLevel(GssMessages.HEADER_SIZE, String.valueOf(e.getMessage()));
      return;
    }
    if (asked.length != 1 || (asked[0] & 0xff) > GssProtection.SELECTIVE) {
      refuseLevel(
          GssMessages.HEADER_SIZE,
          "the protection level is " + Bytes.of(asked).hex() + ", but must be 01, 02 or 03");
      return;
    }
    if (bare) {
      log.violation("the protection level came in the clear, but RFC 1961 wraps it");
    }
    if (asked[0] == 0) {
      log.violation("the client asked for protection level 0, but RFC 1961 has only 1, 2 and 3");
    }
    int level = levelToGive(asked[0]);
    log.detail("gss.protection-asked", SocksSettings.levelName(asked[0]));
    log.detail("gss.protection", SocksSettings.levelName(level));
    byte[] answer = {(byte) level};
    attempt.send(
        new Plan(),
        Reply.step(
            GssMessages.frame(GssMessages.PROTECTION, bare ? answer : signing.seal(answer)),
            "protection: " + SocksSettings.levelName(level)),
        () -> protect(level));
  }

  private void protect(int level) {
    if (level == 0) {
      then.accept(Encapsulation.NONE);
      return;
    }
    GssProtection protection =
        new GssProtection(
            exchange.context(),
            level,
            () -> log.violation("a message is encrypted, which RFC 1961 forbids at level 1"));
    GssCodec codec = new GssCodec(protection, attempt);
    attempt.session().link().addCodec(codec);
    if (!codec.isBroken()) {
      then.accept(protection);
    }
  }

  private void refuseLevel(int offset, String why) {
    Flaw flaw = new Flaw(Problem.Kind.MALFORMED, "protection level", offset, why);
    log.note(Party.CLIENT, flaw.toString(), List.of());
    log.problem(flaw);
    attempt.refuse(GssMessages.abort(Outcome.GENERAL_FAILURE));
  }

  private void read(int type, String meaning, Consumer<Bytes> onToken) {
    attempt.read(
        GssMessages.expecting(type),
        token -> List.of(token.isPresent() ? meaning : "GSS-API abort"),
        token ->
            token.ifPresentOrElse(
                onToken,
                () ->
                    attempt.refuse(
                        new Plan(),
                        Reply.silent(Outcome.AUTH_FAILURE),
                        "the client gave up the GSS-API exchange")),
        flaw -> attempt.refuse(GssMessages.abort(Outcome.GENERAL_FAILURE)));
  }
}
