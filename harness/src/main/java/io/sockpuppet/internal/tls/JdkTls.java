package io.sockpuppet.internal.tls;

import io.netty.handler.ssl.SslHandler;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** TLS by one of the JDK's engines. */
record JdkTls(SslHandler handler) implements TlsLayer {
  JdkTls(SSLEngine engine) {
    this(new SslHandler(engine));
    handler.setHandshakeTimeoutMillis(0);
  }

  @Override
  public Agreement agreement() {
    SSLSession session = handler.engine().getSession();
    String alpn = handler.engine().getApplicationProtocol();
    return new Agreement(
        session.getProtocol(),
        session.getCipherSuite(),
        alpn == null || alpn.isEmpty() ? null : alpn,
        peerOf(session));
  }

  @Override
  public void closeOutbound() {
    handler.closeOutbound();
  }

  private static @Nullable String peerOf(SSLSession session) {
    try {
      return session.getPeerPrincipal().getName();
    } catch (SSLPeerUnverifiedException e) {
      // The client was not asked for a certificate, or did not have to give one.
      return null;
    }
  }
}
