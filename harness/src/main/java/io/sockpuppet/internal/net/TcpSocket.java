package io.sockpuppet.internal.net;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelId;
import io.netty.channel.nio.NioIoOps;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.net.SocketAddress;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;

/** Netty's TCP channel, without the polls and system calls that a short connection can spare. */
public final class TcpSocket extends NioSocketChannel {
  private boolean inputEnded;
  private boolean outputEnded;

  /** Wraps a socket, which the listener has accepted if there is one. */
  public TcpSocket(@Nullable Channel listener, SocketChannel socket) {
    super(listener, socket);
  }

  @Override
  protected ChannelId newId() {
    return new SerialId();
  }

  /** Netty's own asks the system before each close whether it will linger. Ours never do. */
  @Override
  protected AbstractNioUnsafe newUnsafe() {
    return new NioByteUnsafe() {};
  }

  /** On loopback the connection is made by the time the call returns, so no poll is needed. */
  @Override
  protected boolean doConnect(SocketAddress remote, SocketAddress local) throws Exception {
    if (super.doConnect(remote, local)) {
      return true;
    }
    if (!javaChannel().finishConnect()) {
      return false;
    }
    removeAndSubmit(NioIoOps.CONNECT);
    return true;
  }

  /**
   * Netty calls this when it has read the end of the input, and would go on polling for two more
   * turns. The system knows of the end already, so it is enough to stop reading.
   */
  @Override
  public ChannelFuture shutdownInput() {
    inputEnded = true;
    clearReadPending();
    return newSucceededFuture();
  }

  /**
   * Sends a FIN, once all is written. Netty's own builds an exception, with its stack trace, for
   * writes that might still wait.
   */
  @Override
  public ChannelFuture shutdownOutput() {
    outputEnded = true;
    try {
      doShutdownOutput();
      return newSucceededFuture();
    } catch (Exception e) {
      return newFailedFuture(e);
    }
  }

  @Override
  public boolean isWritable() {
    return !outputEnded && super.isWritable();
  }

  @Override
  public boolean isInputShutdown() {
    return inputEnded || super.isInputShutdown();
  }

  @Override
  protected void doBeginRead() throws Exception {
    if (!inputEnded) {
      super.doBeginRead();
    }
  }
}
