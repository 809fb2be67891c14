package io.sockpuppet.internal.net;

import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.io.IOException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.List;

/** A listening TCP socket that stays open when it fails to take on a connection. */
final class TcpListener extends NioServerSocketChannel {
  TcpListener(ServerSocketChannel socket) {
    super(socket);
  }

  @Override
  protected int doReadMessages(List<Object> accepted) throws IOException {
    SocketChannel socket = javaChannel().accept();
    if (socket == null) {
      return 0;
    }
    try {
      accepted.add(new NioSocketChannel(this, socket));
    } catch (RuntimeException | Error e) {
      socket.close();
      // Netty would close the listener for anything but an IOException.
      throw new IOException("could not take on an accepted socket: " + e, e);
    }
    return 1;
  }
}
