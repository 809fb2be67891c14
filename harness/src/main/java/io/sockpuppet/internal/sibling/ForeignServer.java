package io.sockpuppet.internal.sibling;

import io.sockpuppet.Bytes;
import io.sockpuppet.Origin;
import io.sockpuppet.internal.origin.Front;
import io.sockpuppet.internal.origin.OriginSnapshots;
import io.sockpuppet.origin.Visit;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * An HTTP server of somebody else's, for which an origin is to be the front. The origin takes HTTP
 * and HTTPS, records each request, marks it and passes it on.
 */
public interface ForeignServer {
  /** The header by which the server's own log tells what came by way of the origin. */
  String MARK = Front.MARK;

  /** Where a request goes, by whether the client used TLS. */
  InetSocketAddress address(boolean clientUsedTls);

  /** Whether the server takes TLS at that address. Its certificate is not checked. */
  boolean takesTls(boolean clientUsedTls);

  /** The visits that the server has had without the mark, since the last reset. */
  List<Visit> directVisits();

  /** What the server has logged so far no longer counts. */
  void reset();

  /** An origin in front of the server. */
  default Origin asOrigin() {
    ForeignServer server = this;
    return new Front() {
      @Override
      public Backend backend(boolean clientUsedTls) {
        return new Backend(address(clientUsedTls), takesTls(clientUsedTls));
      }

      @Override
      public List<Visit> directVisits() {
        return server.directVisits();
      }

      @Override
      public void reset() {
        server.reset();
      }

      @Override
      public String toString() {
        return server.toString();
      }
    }.asOrigin();
  }

  /** A visit that came through no proxy and made one request, whose bytes are {@code whole}. */
  static Visit directVisit(
      String method,
      String target,
      List<Map.Entry<String, String>> headers,
      Bytes body,
      Bytes whole) {
    return new OriginSnapshots.Stay(
        Optional.empty(),
        OptionalLong.empty(),
        Optional.empty(),
        false,
        new OriginSnapshots.Data(whole.size(), whole),
        List.of(
            new OriginSnapshots.Call(
                method, target, List.copyOf(headers), new OriginSnapshots.Data(body.size(), body))),
        Map.of(),
        Optional.empty(),
        Optional.empty());
  }
}
