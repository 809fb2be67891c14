package io.sockpuppet.internal.origin;

import io.sockpuppet.Origin;
import io.sockpuppet.origin.Visit;
import java.net.InetSocketAddress;
import java.util.List;

/**
 * An HTTP server of somebody else's, for which an origin is to be the front. The origin takes HTTP
 * and HTTPS, records each request, marks it and passes it on; responses go back byte for byte.
 */
public interface Front {
  /** The header by which the server's own log tells what came by way of a front. */
  String MARK = "X-Sockpuppet";

  /** Where a request goes, by whether the client used TLS. */
  Backend backend(boolean clientUsedTls);

  /** The visits that the server has had without the mark, since the last reset. */
  List<Visit> directVisits();

  /** What the server has logged so far no longer counts. */
  void reset();

  /** An origin in front of the server. */
  default Origin asOrigin() {
    return new OriginServer(new FrontService(this), OriginTls.OPTIONAL);
  }

  /** An address that the server listens on. Its certificate is not checked. */
  record Backend(InetSocketAddress address, boolean tls) {}
}
