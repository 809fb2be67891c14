package io.sockpuppet.internal.origin;

import io.netty.buffer.Unpooled;
import io.sockpuppet.internal.dial.Caller;
import io.sockpuppet.origin.OriginRecording;
import io.sockpuppet.origin.Visit;
import io.sockpuppet.recording.Recorded;
import java.net.InetSocketAddress;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An origin's visits from one start or reset to the next, within limits. */
final class VisitRecorder {
  private static final int MOST_VISITS = 10_000;
  private static final long MOST_BYTES = 16 << 20;

  /** Whose datagrams are one visit. A port may pass from one association to another. */
  private record Sender(InetSocketAddress peer, @Nullable Recorded proxy, long connectionId) {}

  private final Object lock = new Object();

  /** Each with the {@link System#nanoTime} of its arrival. */
  private final Map<VisitLog, Long> kept = new LinkedHashMap<>();

  private final Map<Sender, VisitLog> senders = new LinkedHashMap<>();
  private long firstArrival;
  private long count;
  private long directCount;
  private long bytes;
  private long version;
  private boolean lostRequest;
  private boolean retired;

  Object lock() {
    return lock;
  }

  VisitLog connection(InetSocketAddress peer, @Nullable Caller caller) {
    synchronized (lock) {
      return add(new VisitLog(this, peer, caller, false));
    }
  }

  void datagram(InetSocketAddress peer, @Nullable Caller caller, byte[] payload) {
    Sender sender =
        caller == null
            ? new Sender(peer, null, 0)
            : new Sender(peer, caller.proxy(), caller.connectionId());
    synchronized (lock) {
      senders
          .computeIfAbsent(sender, unknown -> add(new VisitLog(this, peer, caller, true)))
          .received(Unpooled.wrappedBuffer(payload));
      // Oldest first, so this stops at the first that is still kept.
      Iterator<VisitLog> oldest = senders.values().iterator();
      while (oldest.hasNext() && !kept.containsKey(oldest.next())) {
        oldest.remove();
      }
    }
  }

  /** A visit has changed, and holds this many more bytes. The lock is held. */
  void changed(VisitLog visit, long more) {
    if (more > 0 && kept.containsKey(visit)) {
      bytes += more;
    }
    while (bytes > MOST_BYTES || kept.size() > MOST_VISITS) {
      VisitLog oldest = kept.keySet().iterator().next();
      kept.remove(oldest);
      bytes -= oldest.cost();
    }
    touch();
  }

  /** The lock is held. */
  void lostRequest() {
    lostRequest = true;
    touch();
  }

  /** Notes that something is happening. */
  void touch() {
    synchronized (lock) {
      version++;
      lock.notifyAll();
    }
  }

  /** Another recorder takes its place. */
  void retire() {
    synchronized (lock) {
      retired = true;
      touch();
    }
  }

  /** The lock is held. */
  boolean isRetired() {
    return retired;
  }

  long version() {
    synchronized (lock) {
      return version;
    }
  }

  void awaitChange(long seen, long nanos) throws InterruptedException {
    long deadline = System.nanoTime() + nanos;
    synchronized (lock) {
      for (long left = nanos; version == seen && left > 0; left = deadline - System.nanoTime()) {
        TimeUnit.NANOSECONDS.timedWait(lock, left);
      }
    }
  }

  /** The recording, with direct visits that are known from elsewhere at its end. */
  OriginRecording snapshot(List<Visit> behind) {
    synchronized (lock) {
      return new OriginSnapshots.All(
          Stream.concat(kept.keySet().stream().map(VisitLog::snapshot), behind.stream()).toList(),
          count + behind.size(),
          directCount + behind.size(),
          kept.size() == count && !lostRequest);
    }
  }

  /** The same without the visits that began before this {@link System#nanoTime}. */
  OriginRecording snapshot(List<Visit> behind, long since) {
    synchronized (lock) {
      if (count == 0 || firstArrival - since >= 0) {
        return snapshot(behind);
      }
      List<Visit> visits =
          Stream.concat(
                  kept.entrySet().stream()
                      .filter(visit -> visit.getValue() - since >= 0)
                      .map(visit -> visit.getKey().snapshot()),
                  behind.stream())
              .toList();
      // The oldest go first, so while an earlier visit is kept, all later ones are.
      boolean complete = visits.size() - behind.size() < kept.size() && !lostRequest;
      return new OriginSnapshots.All(
          visits, visits.size(), visits.stream().filter(Visit::isDirect).count(), complete);
    }
  }

  private VisitLog add(VisitLog visit) {
    long now = System.nanoTime();
    if (count++ == 0) {
      firstArrival = now;
    }
    directCount += visit.caller() == null ? 1 : 0;
    kept.put(visit, now);
    changed(visit, 0);
    return visit;
  }
}
