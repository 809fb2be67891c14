package io.sockpuppet.internal.origin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.sockpuppet.internal.net.Ending;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.text.Units;
import io.sockpuppet.origin.Tunnel;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Blocking streams over a link, with backpressure in both directions. */
final class BlockingTunnel implements Tunnel {
  private static final int WINDOW = 64 << 10;

  /** An error quotes this much of what follows a wrong byte. */
  private static final int QUOTED = 80;

  /** The client's doing, or the end of the test: never a mistake of the script's. */
  private static final class ClientGone extends EOFException {
    private static final long serialVersionUID = 1;

    ClientGone(String message) {
      super(message);
    }
  }

  private final Link link;
  private final Object lock = new Object();
  private final Queue<ByteBuffer> unread = new ArrayDeque<>();
  private final InputStream in = new In();
  private final OutputStream out = new Out();
  private final Quotations quotations = new Quotations();
  private int buffered;
  private boolean inputEnded;
  private boolean closed;
  private boolean reading;
  private volatile boolean outputEnded;
  private volatile boolean discarding;
  private volatile long timeout = Long.MAX_VALUE / 2;

  /** Takes the link over. Called on its loop. */
  BlockingTunnel(Link link) {
    this.link = link;
    link.stream(new Inflow());
  }

  static boolean meansClientGone(Throwable error) {
    return error instanceof ClientGone
        || (error instanceof UncheckedIOException && error.getCause() instanceof ClientGone);
  }

  /** Limits each wait. Without this, a wait ends with the connection. */
  void setTimeout(Duration limit) {
    timeout = Math.min(TimeUnit.NANOSECONDS.convert(limit), Long.MAX_VALUE / 2);
  }

  @Override
  public InputStream in() {
    return in;
  }

  @Override
  public OutputStream out() {
    return out;
  }

  @Override
  public Tunnel send(String text) throws IOException {
    out.write(text.getBytes(UTF_8));
    return this;
  }

  @Override
  public Tunnel expect(String text) throws IOException {
    ByteArrayOutputStream got = new ByteArrayOutputStream();
    byte[] wanted = text.getBytes(UTF_8);
    for (byte expected : wanted) {
      int next = in.read();
      if (next < 0) {
        throw new ClientGone(
            "The client ended its stream instead of sending " + quotations.whole(wanted));
      }
      got.write(next);
      if ((byte) next != expected) {
        int wrong = got.size() - 1;
        // A secret that is cut in two might not be recognized.
        got.writeBytes(in.readNBytes(Math.min(in.available(), WINDOW)));
        String sent = quotations.start(got.toByteArray(), wrong + 1 + QUOTED);
        throw new AssertionError(
            "The origin expected "
                + quotations.whole(wanted)
                + ", but the client sent "
                + sent
                + (sent.contains("*") ? ", which differs at offset " + wrong : ""));
      }
    }
    quotations.passed(wanted);
    return this;
  }

  @Override
  public String readLine() throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new ClientGone("The client ended its stream before the end of a line");
      }
      if (line.size() == WINDOW) {
        throw new IOException("The client sent " + Units.size(WINDOW) + " with no line ending");
      }
      line.write(next);
    }
    String text = line.toString(UTF_8);
    quotations.passed((text + "\n").getBytes(UTF_8));
    return text.endsWith("\r") ? text.substring(0, text.length() - 1) : text;
  }

  @Override
  public void reset() {
    discarding = true;
    end(Ending.RESET);
  }

  @Override
  public void close() {
    discarding = true;
    end(Ending.CLOSE);
  }

  /** Waits until its reader has dealt with all that came and waits for more, or is done. */
  void awaitQuiet(BooleanSupplier done, long deadline) throws InterruptedException {
    synchronized (lock) {
      while (!done.getAsBoolean() && (!reading || hasNews()) && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(lock, deadline - System.nanoTime());
      }
    }
  }

  private boolean hasNews() {
    return buffered > 0 || inputEnded || closed || discarding;
  }

  private void end(Ending ending) {
    outputEnded = true;
    link.end(ending);
    link.execute(this::adjustReading);
  }

  private void adjustReading() {
    synchronized (lock) {
      link.channel().config().setAutoRead(discarding || buffered < WINDOW);
      lock.notifyAll();
    }
  }

  /** Waits, with the lock held, for a condition that the loop brings about. */
  private void await(BooleanSupplier condition, String failure) throws IOException {
    long deadline = System.nanoTime() + timeout;
    try {
      while (!condition.getAsBoolean()) {
        long left = deadline - System.nanoTime();
        if (left <= 0) {
          throw new SocketTimeoutException(
              failure + " for " + Units.duration(Duration.ofNanos(timeout)));
        }
        TimeUnit.NANOSECONDS.timedWait(lock, left);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Interrupted while waiting for the client");
    }
  }

  /** Makes a change that somebody may be waiting for. */
  void change(Runnable change) {
    synchronized (lock) {
      change.run();
      lock.notifyAll();
    }
  }

  private final class Inflow implements Link.Sink {
    @Override
    public void data(ByteBuf bytes) {
      if (!discarding && bytes.isReadable()) {
        synchronized (lock) {
          buffered += bytes.readableBytes();
          unread.add(ByteBuffer.wrap(ByteBufUtil.getBytes(bytes)));
          adjustReading();
        }
      }
      bytes.release();
    }

    @Override
    public void ended() {
      change(() -> inputEnded = true);
    }

    @Override
    public void closed() {
      change(() -> closed = true);
    }
  }

  private final class In extends InputStream {
    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      Objects.checkFromIndexSize(offset, length, into.length);
      if (length == 0) {
        return 0;
      }
      synchronized (lock) {
        reading = true;
        try {
          if (!hasNews()) {
            lock.notifyAll();
          }
          await(BlockingTunnel.this::hasNews, "The client sent nothing");
        } finally {
          reading = false;
        }
        if (discarding) {
          throw new IOException("The tunnel was closed at the origin's end");
        }
        ByteBuffer first = unread.peek();
        if (first == null) {
          if (inputEnded) {
            return -1;
          }
          throw new ClientGone("The connection was reset or dropped");
        }
        int count = Math.min(length, first.remaining());
        if (!first.get(into, offset, count).hasRemaining()) {
          unread.remove();
        }
        if (buffered >= WINDOW && buffered - count < WINDOW) {
          link.execute(BlockingTunnel.this::adjustReading);
        }
        buffered -= count;
        return count;
      }
    }

    @Override
    public int available() {
      synchronized (lock) {
        return buffered;
      }
    }
  }

  private final class Out extends OutputStream {
    @Override
    public void write(int value) throws IOException {
      write(new byte[] {(byte) value});
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      Objects.checkFromIndexSize(offset, length, bytes.length);
      if (outputEnded) {
        throw new IOException("The tunnel's output was closed at the origin's end");
      }
      for (int done = 0; done < length; done += Math.min(WINDOW, length - done)) {
        ChannelFuture sent =
            link.channel()
                .writeAndFlush(
                    Unpooled.copiedBuffer(bytes, offset + done, Math.min(WINDOW, length - done)))
                .addListener(result -> change(() -> {}));
        synchronized (lock) {
          await(sent::isDone, "The client read nothing");
        }
        if (!sent.isSuccess()) {
          throw new ClientGone("The connection was closed before all was sent");
        }
      }
    }

    @Override
    public void close() {
      end(Ending.HALF_CLOSE);
    }
  }
}
