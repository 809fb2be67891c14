package io.sockpuppet.internal.origin;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.sockpuppet.Bytes;
import io.sockpuppet.internal.OriginHost;
import io.sockpuppet.internal.dial.Caller;
import io.sockpuppet.internal.record.Details;
import io.sockpuppet.internal.secret.Masker;
import io.sockpuppet.origin.OriginRequest;
import io.sockpuppet.origin.Visit;
import io.sockpuppet.recording.Payload;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One visit, as it goes on. Guarded by its recorder's lock. */
public final class VisitLog {
  private static final int PAYLOAD_LIMIT = 64 << 10;

  /** Past this many bytes of memory, a visit keeps no more requests. */
  private static final int VISIT_LIMIT = 4 << 20;

  private static final int OVERHEAD = 128;

  private final VisitRecorder recorder;
  private final InetSocketAddress peer;
  private final @Nullable Caller caller;
  private final boolean udp;
  private final Head received = new Head();
  private final List<RequestLog> requests = new ArrayList<>(1);
  private final Map<String, String> details = new TreeMap<>();
  private @Nullable Throwable error;
  private @Nullable Visit snapshot;
  private long cost;

  /** An exact count, and the first bytes. */
  private static final class Head {
    private final ByteArrayOutputStream kept = new ByteArrayOutputStream(0);
    private long size;

    /** Returns how many of the bytes were kept. */
    int add(ByteBuf bytes) {
      int wanted = Math.min(bytes.readableBytes(), PAYLOAD_LIMIT - kept.size());
      size += bytes.readableBytes();
      if (wanted > 0) {
        kept.writeBytes(ByteBufUtil.getBytes(bytes, bytes.readerIndex(), wanted));
      }
      return wanted;
    }

    Payload snapshot() {
      return new OriginSnapshots.Data(size, Bytes.of(kept.toByteArray()));
    }
  }

  /** One request, whose body may still be arriving. */
  final class RequestLog {
    private final Function<Payload, OriginRequest> head;
    private final Head body = new Head();
    private final boolean kept;

    private RequestLog(Function<Payload, OriginRequest> head, boolean kept) {
      this.head = head;
      this.kept = kept;
    }

    void body(ByteBuf bytes) {
      synchronized (recorder.lock()) {
        int added = body.add(bytes);
        changed(kept ? added : 0);
      }
    }

    OriginRequest snapshot() {
      synchronized (recorder.lock()) {
        return head.apply(body.snapshot());
      }
    }
  }

  VisitLog(VisitRecorder recorder, InetSocketAddress peer, @Nullable Caller caller, boolean udp) {
    this.recorder = recorder;
    this.peer = peer;
    this.caller = caller;
    this.udp = udp;
  }

  /** On whose behalf it came, or null if it came direct. */
  @Nullable Caller caller() {
    return caller;
  }

  void received(ByteBuf bytes) {
    synchronized (recorder.lock()) {
      changed(received.add(bytes));
    }
  }

  RequestLog request(String method, String target, List<Map.Entry<String, String>> headers) {
    long size = OVERHEAD + (long) target.length();
    for (Map.Entry<String, String> header : headers) {
      size += OVERHEAD + header.getKey().length() + header.getValue().length();
    }
    synchronized (recorder.lock()) {
      RequestLog request =
          new RequestLog(
              body -> new OriginSnapshots.Call(method, target, headers, body), cost < VISIT_LIMIT);
      if (request.kept) {
        requests.add(request);
        changed(size);
      } else {
        recorder.lostRequest();
      }
      return request;
    }
  }

  void detail(String key, String value) {
    synchronized (recorder.lock()) {
      details.putIfAbsent(key, value);
      changed(0);
    }
  }

  /** Records what a script threw, or a bug of ours. After a reset it is no longer anybody's. */
  void fail(Throwable cause) {
    synchronized (recorder.lock()) {
      if (recorder.isRetired()) {
        return;
      }
      if (caller != null && caller.proxy() instanceof OriginHost host) {
        host.report(cause);
      } else {
        OriginServer.log(cause);
      }
      if (error == null) {
        error = cause;
        changed(0);
      }
    }
  }

  long cost() {
    return cost;
  }

  Visit snapshot() {
    if (snapshot == null) {
      long id = caller == null ? 0 : caller.connectionId();
      snapshot =
          new OriginSnapshots.Stay(
              Optional.ofNullable(caller).map(Caller::proxy),
              id == 0 ? OptionalLong.empty() : OptionalLong.of(id),
              Optional.of(peer),
              udp,
              received.snapshot(),
              requests.stream().map(RequestLog::snapshot).toList(),
              Details.of(details, Masker.BY_PLACE),
              Optional.ofNullable(error),
              Optional.ofNullable(caller).map(Caller::target));
    }
    return snapshot;
  }

  private void changed(long bytes) {
    snapshot = null;
    cost += bytes;
    recorder.changed(this, bytes);
  }
}
