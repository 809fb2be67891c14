package io.sockpuppet.internal.log;

import io.netty.util.internal.logging.InternalLogger;
import io.netty.util.internal.logging.InternalLoggerFactory;

/**
 * Sends Netty's warnings and errors to {@link System.Logger}, and drops the rest. The logger is
 * looked up only when there is something to say, since starting a logging backend is slow.
 */
public final class NettyLogging extends InternalLoggerFactory {
  private static final NettyLogging INSTANCE = new NettyLogging();

  NettyLogging() {}

  /** Call this before any class of Netty's loads, since each picks its logger then. */
  public static void install() {
    setDefaultFactory(INSTANCE);
  }

  @Override
  protected InternalLogger newInstance(String name) {
    return new NettyLogger(name);
  }
}
