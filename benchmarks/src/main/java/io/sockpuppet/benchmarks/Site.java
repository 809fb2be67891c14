package io.sockpuppet.benchmarks;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;

/** A plain server behind the proxies. Each thread serves one connection after another. */
final class Site implements AutoCloseable {
  interface Service {
    void serve(SocketChannel channel) throws IOException;
  }

  private final ServerSocketChannel listener =
      ServerSocketChannel.open().bind(new InetSocketAddress(Socks.LOOPBACK, 0), 8192);

  Site(Service service) throws IOException {
    this(1, service);
  }

  private Site(int threads, Service service) throws IOException {
    for (int i = 0; i < threads; i++) {
      daemon(() -> serveAll(service));
    }
  }

  private void serveAll(Service service) {
    while (listener.isOpen()) {
      try (SocketChannel channel = listener.accept()) {
        channel.socket().setTcpNoDelay(true);
        channel.socket().setSoTimeout(60_000);
        service.serve(channel);
      } catch (IOException e) {
        // The client sees the failure too, and reports it.
      }
    }
  }

  /** Answers one HTTP request. */
  static Site http() throws IOException {
    return new Site(
        channel -> {
          channel.socket().getInputStream().read(new byte[8192]);
          channel.write(
              ByteBuffer.wrap(
                  "HTTP/1.1 200 OK\r\nContent-Length: 2\r\nConnection: close\r\n\r\nok"
                      .getBytes(US_ASCII)));
        });
  }

  /** Reads a count, and sends that many bytes. */
  static Site source(int threads) throws IOException {
    ByteBuffer block = ByteBuffer.allocateDirect(256 << 10);
    return new Site(
        threads,
        channel -> {
          for (long left = ByteBuffer.wrap(Socks.read(channel, 8)).getLong(); left > 0; ) {
            left -= channel.write(block.slice(0, (int) Math.min(left, block.capacity())));
          }
        });
  }

  /** Asks a {@link #source} for bytes, and reads them all. */
  static void download(SocketChannel channel, ByteBuffer into, long bytes) throws IOException {
    channel.write(ByteBuffer.allocate(8).putLong(bytes).flip());
    for (long left = bytes; left > 0; ) {
      int count = channel.read(into.clear());
      if (count < 0) {
        throw new IOException("The stream ended " + left + " bytes early");
      }
      left -= count;
    }
  }

  /** Echoes datagrams until it is closed. */
  static DatagramChannel udpEcho() throws IOException {
    DatagramChannel socket = DatagramChannel.open().bind(new InetSocketAddress(Socks.LOOPBACK, 0));
    daemon(
        () -> {
          ByteBuffer buffer = ByteBuffer.allocateDirect(65536);
          try {
            while (socket.isOpen()) {
              SocketAddress sender = socket.receive(buffer.clear());
              socket.send(buffer.flip(), sender);
            }
          } catch (IOException e) {
            // Closing the socket ends the thread.
          }
        });
    return socket;
  }

  int port() {
    return listener.socket().getLocalPort();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }

  private static void daemon(Runnable job) {
    Thread thread = new Thread(job, "site");
    thread.setDaemon(true);
    thread.start();
  }
}
