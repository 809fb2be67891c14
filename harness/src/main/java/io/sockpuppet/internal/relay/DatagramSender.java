package io.sockpuppet.internal.relay;

import static java.util.Objects.requireNonNull;

import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Future;
import io.sockpuppet.internal.fault.PendingDatagram;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends the datagrams of one direction of one association, each at the time that the faults gave
 * it.
 */
final class DatagramSender {
  /** Like a router's queue it has a limit, past which datagrams are dropped. */
  private static final int MOST_BYTES = 8 << 20;

  /** Charged for each datagram, so that a flood of empty ones is bounded too. */
  private static final int OVERHEAD = 256;

  private final EventLoop loop;
  private final Consumer<Throwable> errors;
  private final Set<Held> delayed = new LinkedHashSet<>();
  private final Set<Held> givingWay = new LinkedHashSet<>();
  private long heldBytes;

  private static final class Held {
    final PendingDatagram datagram;
    final Runnable send;
    @Nullable Future<?> timer;

    Held(PendingDatagram datagram, Runnable send) {
      this.datagram = datagram;
      this.send = send;
    }
  }

  DatagramSender(EventLoop loop, Consumer<Throwable> errors) {
    this.loop = loop;
    this.errors = errors;
  }

  /** Whether the datagram would have to wait, and there is no room for that. */
  boolean isTooFullFor(PendingDatagram datagram) {
    return waits(datagram) && heldBytes + weight(datagram) > MOST_BYTES;
  }

  /** Runs {@code send} now or later. */
  void deliver(PendingDatagram datagram, Runnable send) {
    if (!waits(datagram)) {
      send.run();
      sendAll(givingWay);
      return;
    }
    Held held = new Held(datagram, send);
    heldBytes += weight(datagram);
    if (datagram.delay.isZero()) {
      arrive(held);
    } else {
      hold(held, delayed, datagram.delay, () -> arrive(held));
    }
  }

  /** Sends all that waits, now, since the record says that it was passed on. */
  void flush() {
    sendAll(givingWay);
    sendAll(delayed);
  }

  private void arrive(Held held) {
    if (held.datagram.givesWay.isZero()) {
      send(held);
      sendAll(givingWay);
    } else {
      hold(held, givingWay, held.datagram.givesWay, () -> send(held));
    }
  }

  private void hold(Held held, Set<Held> place, Duration time, Runnable then) {
    place.add(held);
    held.timer =
        loop.schedule(
            () -> {
              try {
                place.remove(held);
                then.run();
              } catch (RuntimeException e) {
                errors.accept(e);
              }
            },
            time.toNanos(),
            TimeUnit.NANOSECONDS);
  }

  private void sendAll(Set<Held> place) {
    if (place.isEmpty()) {
      return;
    }
    List<Held> all = List.copyOf(place);
    place.clear();
    for (Held held : all) {
      requireNonNull(held.timer).cancel(false);
      send(held);
    }
  }

  private void send(Held held) {
    heldBytes -= weight(held.datagram);
    held.send.run();
  }

  private static boolean waits(PendingDatagram datagram) {
    return !datagram.delay.isZero() || !datagram.givesWay.isZero();
  }

  private static int weight(PendingDatagram datagram) {
    return datagram.payload().length + OVERHEAD;
  }
}
