package io.sockpuppet.internal.origin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.sockpuppet.origin.OriginRequest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Records the HTTP requests that are decoded on one connection. */
final class RequestTap {
  private static final int LONGEST_HEAD = 64 << 10;

  private final VisitLog visit;
  private VisitLog.@Nullable RequestLog current;

  RequestTap(VisitLog visit) {
    this.visit = visit;
  }

  /** Room for the longest tokens that clients put in a header. */
  static HttpDecoderConfig limits() {
    return new HttpDecoderConfig()
        .setMaxInitialLineLength(LONGEST_HEAD)
        .setMaxHeaderSize(LONGEST_HEAD);
  }

  /** A malformed request is left to the visit's raw bytes: Netty invents a head for it. */
  void record(HttpObject message) {
    if (message.decoderResult().isFailure()) {
      return;
    }
    if (message instanceof HttpRequest request) {
      List<Map.Entry<String, String>> headers = new ArrayList<>();
      request.headers().forEach(h -> headers.add(Map.entry(h.getKey(), h.getValue())));
      current = visit.request(request.method().name(), text(request.uri()), List.copyOf(headers));
    }
    if (message instanceof HttpContent content) {
      requireNonNull(current).body(content.content());
    }
  }

  /** Netty gives a character for each byte. Clients that escape nothing send UTF-8. */
  private static String text(String target) {
    byte[] sent = target.getBytes(ISO_8859_1);
    String decoded = new String(sent, UTF_8);
    return Arrays.equals(decoded.getBytes(UTF_8), sent) ? decoded : target;
  }

  /** The latest request, as it is now. */
  OriginRequest current() {
    return requireNonNull(current).snapshot();
  }
}
