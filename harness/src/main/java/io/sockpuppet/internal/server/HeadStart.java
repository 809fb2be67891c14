package io.sockpuppet.internal.server;

import io.netty.buffer.AdaptiveByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.UnpooledUnsafeDirectByteBuf;
import io.netty.buffer.UnpooledUnsafeHeapByteBuf;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.Recycler;
import io.netty.util.concurrent.GlobalEventExecutor;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.net.SocketEnd;
import io.sockpuppet.internal.net.TcpSocket;
import io.sockpuppet.internal.protocol.Attempt;
import io.sockpuppet.internal.protocol.Request;
import io.sockpuppet.internal.record.ConnectionLog;
import io.sockpuppet.internal.record.HandshakeLog;
import io.sockpuppet.internal.relay.StreamRelay;
import java.lang.reflect.Method;

/**
 * Loads and verifies the largest classes that the first connection will need, on another core,
 * while the first proxy is being built. It initialises none of them, so it cannot deadlock with
 * that.
 */
@SuppressWarnings("ReturnValueIgnored")
final class HeadStart implements Runnable {
  private HeadStart() {}

  /** Starts a thread that ends within a fraction of a second. */
  static void begin() {
    if (Runtime.getRuntime().availableProcessors() > 1) {
      Thread thread = new Thread(new HeadStart(), "sockpuppet-head-start");
      thread.setDaemon(true);
      thread.start();
    }
  }

  @Override
  public void run() {
    try {
      link(ByteBufUtil.class, AdaptiveByteBufAllocator.class, Recycler.class);
      link(UnpooledUnsafeDirectByteBuf.class, UnpooledUnsafeHeapByteBuf.class);
      // A pipeline reads its handlers' annotations, and the JDK's first annotation is slow.
      for (Method method : ChannelInboundHandlerAdapter.class.getDeclaredMethods()) {
        method.getAnnotations();
      }
      link(MultiThreadIoEventLoopGroup.class, SingleThreadIoEventLoop.class, NioIoHandler.class);
      link(GlobalEventExecutor.class, TcpSocket.class, ChannelOption.class);
      link(ConnectionLog.class, SocketEnd.class, Link.class, HandshakeLog.class);
      link(Attempt.class, Request.class, StreamRelay.class);
    } catch (LinkageError e) {
      // Whoever needs the class will meet the same error, where it can be reported.
    }
  }

  /** Asking for a class's constructors makes the JVM link it. */
  private static void link(Class<?>... classes) {
    for (Class<?> type : classes) {
      type.getDeclaredConstructors();
    }
  }
}
