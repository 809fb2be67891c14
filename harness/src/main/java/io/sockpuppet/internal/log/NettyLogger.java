package io.sockpuppet.internal.log;

import io.netty.util.internal.logging.AbstractInternalLogger;
import java.lang.System.Logger.Level;
import java.util.regex.Matcher;

/**
 * One of Netty's loggers. It is spelt out, because a dynamic proxy for its fifty methods takes the
 * first start ten milliseconds.
 */
final class NettyLogger extends AbstractInternalLogger {
  private static final long serialVersionUID = 1;

  NettyLogger(String name) {
    super(name);
  }

  @Override
  public boolean isTraceEnabled() {
    return false;
  }

  @Override
  public void trace(String message) {}

  @Override
  public void trace(String format, Object value) {}

  @Override
  public void trace(String format, Object first, Object second) {}

  @Override
  public void trace(String format, Object... values) {}

  @Override
  public void trace(String message, Throwable cause) {}

  @Override
  public boolean isDebugEnabled() {
    return false;
  }

  @Override
  public void debug(String message) {}

  @Override
  public void debug(String format, Object value) {}

  @Override
  public void debug(String format, Object first, Object second) {}

  @Override
  public void debug(String format, Object... values) {}

  @Override
  public void debug(String message, Throwable cause) {}

  @Override
  public boolean isInfoEnabled() {
    return false;
  }

  @Override
  public void info(String message) {}

  @Override
  public void info(String format, Object value) {}

  @Override
  public void info(String format, Object first, Object second) {}

  @Override
  public void info(String format, Object... values) {}

  @Override
  public void info(String message, Throwable cause) {}

  @Override
  public boolean isWarnEnabled() {
    return true;
  }

  @Override
  public void warn(String message) {
    write(Level.WARNING, message);
  }

  @Override
  public void warn(String format, Object value) {
    write(Level.WARNING, format, value);
  }

  @Override
  public void warn(String format, Object first, Object second) {
    write(Level.WARNING, format, first, second);
  }

  @Override
  public void warn(String format, Object... values) {
    write(Level.WARNING, format, values);
  }

  @Override
  public void warn(String message, Throwable cause) {
    write(Level.WARNING, message, cause);
  }

  @Override
  public boolean isErrorEnabled() {
    return true;
  }

  @Override
  public void error(String message) {
    write(Level.ERROR, message);
  }

  @Override
  public void error(String format, Object value) {
    write(Level.ERROR, format, value);
  }

  @Override
  public void error(String format, Object first, Object second) {
    write(Level.ERROR, format, first, second);
  }

  @Override
  public void error(String format, Object... values) {
    write(Level.ERROR, format, values);
  }

  @Override
  public void error(String message, Throwable cause) {
    write(Level.ERROR, message, cause);
  }

  private void write(Level level, String format, Object... values) {
    // On a machine with only loopback, Netty warns that its channel ids hold no MAC address.
    if (name().endsWith(".MacAddressUtil")) {
      return;
    }
    String message = format;
    Throwable cause = null;
    for (Object value : values) {
      if (value instanceof Throwable thrown) {
        cause = thrown;
      } else {
        message = message.replaceFirst("\\{}", Matcher.quoteReplacement(String.valueOf(value)));
      }
    }
    Log.write(name(), level, message, cause);
  }
}
