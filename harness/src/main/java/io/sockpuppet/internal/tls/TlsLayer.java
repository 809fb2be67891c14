package io.sockpuppet.internal.tls;

import io.netty.channel.ChannelHandler;
import org.jspecify.annotations.Nullable;

/**
 * The part of a {@link TlsCodec} that encrypts. Its handler fires the events and exceptions that
 * Netty's {@code SslHandler} does.
 */
interface TlsLayer {
  /**
   * What a handshake has settled, in the JDK's spelling.
   *
   * @param peer the subject of the peer's certificate, if it gave one
   */
  record Agreement(String version, String cipher, @Nullable String alpn, @Nullable String peer) {}

  ChannelHandler handler();

  /** May be asked once the handshake has succeeded. */
  Agreement agreement();

  /** Sends {@code close_notify}, and goes on reading. */
  void closeOutbound();
}
