package io.sockpuppet.internal.protocol.socks;

import static java.util.Objects.requireNonNull;

import io.netty.util.concurrent.Future;
import io.sockpuppet.Bytes;
import io.sockpuppet.Outcome;
import io.sockpuppet.Stage;
import io.sockpuppet.internal.config.CoreSettings;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.net.Workers;
import io.sockpuppet.internal.protocol.Attempt;
import io.sockpuppet.internal.protocol.Reply;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.text.Units;
import io.sockpuppet.spi.SocksMethod;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Runs a user's {@link SocksMethod} on a worker, and does its reads and writes on the loop. The
 * client's time and the method's are limited apart, so that a slow client is never an error.
 */
final class PrivateMethod implements SocksMethod.Client {
  private final Attempt attempt;
  private final Link link;
  private final String name;
  private final Runnable then;
  private final ByteArrayOutputStream unsent = new ByteArrayOutputStream();

  /** Completes, with the reason, when the exchange has ended without the method's verdict. */
  private final CompletableFuture<String> abandoned = new CompletableFuture<>();

  private @Nullable Future<?> timer;

  PrivateMethod(Attempt attempt, int code, Runnable then) {
    this.attempt = attempt;
    this.link = attempt.session().link();
    this.name = "method " + Socks5Replies.methodName(code);
    this.then = then;
  }

  void start(SocksMethod method) {
    link.channel().closeFuture().addListener(closed -> abandoned.complete("the connection closed"));
    startClock();
    Future<Boolean> call = Workers.call(link.channel().eventLoop(), () -> method.negotiate(this));
    call.addListener(done -> link.guard(() -> onReturn(call)));
  }

  @Override
  public byte[] read(int count) throws IOException {
    if (count < 0) {
      throw new IllegalArgumentException("Cannot read " + count + " bytes");
    }
    CompletableFuture<byte[]> bytes = new CompletableFuture<>();
    byte[] first = takeUnsent();
    link.execute(() -> exchange(first, count, bytes));
    try {
      // The handshake time and the connection's end both complete one of these.
      CompletableFuture.anyOf(bytes, abandoned).get();
    } catch (InterruptedException | ExecutionException e) {
      Thread.currentThread().interrupt();
      throw (IOException) new InterruptedIOException().initCause(e);
    }
    if (!bytes.isDone()) {
      throw new IOException(abandoned.join());
    }
    return bytes.join();
  }

  @Override
  public void write(byte[] bytes) {
    unsent.writeBytes(bytes);
  }

  @Override
  public void username(String user) {
    Bytes bytes = Bytes.ofUtf8(user);
    link.execute(() -> attempt.log().credentials(bytes, null));
  }

  private void exchange(byte[] first, int count, CompletableFuture<byte[]> result) {
    if (abandoned.isDone()) {
      return;
    }
    requireNonNull(timer).cancel(false);
    Runnable read =
        () ->
            attempt.read(
                in -> {
                  in.beginSecret();
                  return in.array(count, name);
                },
                bytes -> List.of(name + ": " + Text.count(count, "byte")),
                bytes -> {
                  startClock();
                  result.complete(bytes);
                },
                flaw -> {
                  abandoned.complete(flaw.description());
                  attempt.refuse(Reply.silent(Outcome.GENERAL_FAILURE));
                });
    if (first.length == 0) {
      read.run();
    } else {
      attempt.send(new Plan(), Reply.step(first, name), read);
    }
  }

  private void onReturn(Future<Boolean> call) {
    requireNonNull(timer).cancel(false);
    if (!call.isSuccess()) {
      if (!(abandoned.isDone() && call.cause() instanceof IOException)) {
        fail(call.cause());
      }
      return;
    }
    if (!abandoned.complete("the method has returned")) {
      return;
    }
    byte[] verdict = takeUnsent();
    Plan plan = attempt.plan(Stage.AUTH);
    if (plan.refuses()) {
      // Only the method knows how to say no, so the fault just closes.
      attempt.refuse(plan, Reply.silent(Outcome.AUTH_FAILURE), plan.blame());
    } else if (call.getNow()) {
      attempt.log().authenticated();
      attempt.send(plan, Reply.step(verdict, "authenticated"), then);
    } else {
      attempt.refuse(
          plan,
          Reply.answer(verdict, Outcome.AUTH_FAILURE.label(), Outcome.AUTH_FAILURE, -1),
          name + " did not accept the client");
    }
  }

  private void startClock() {
    Duration limit = attempt.context().settings().get(CoreSettings.HANDSHAKE_TIME);
    timer =
        link.schedule(
            limit,
            () ->
                fail(
                    new TimeoutException(
                        "The SOCKS5 "
                            + name
                            + " neither read nor returned within "
                            + Units.duration(limit)
                            + " (option handshake-time)")));
  }

  private void fail(Throwable cause) {
    attempt.context().recorder().error(cause);
    String reason = name + " failed: " + cause.getClass().getName();
    if (abandoned.complete(reason)) {
      attempt.refuse(new Plan(), Reply.silent(Outcome.GENERAL_FAILURE), reason);
    }
  }

  private byte[] takeUnsent() {
    byte[] bytes = unsent.toByteArray();
    unsent.reset();
    return bytes;
  }
}
