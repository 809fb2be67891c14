package io.sockpuppet.fuzz;

import io.sockpuppet.internal.wire.Cursor;
import io.sockpuppet.internal.wire.Parser;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.concurrent.Callable;

/** Reaches parsers that are private to their packages, so that none is opened up for fuzzing. */
final class Hidden {
  private Hidden() {}

  static Parser<?> parser(String type, String name) {
    Method method = method(type, name, Cursor.class);
    return in -> call(method, null, in);
  }

  static Method method(String type, String name, Class<?>... parameters) {
    Method method = unwrap(() -> type(type).getDeclaredMethod(name, parameters));
    method.setAccessible(true);
    return method;
  }

  static Object call(Method method, Object receiver, Object... arguments) {
    return unwrap(() -> method.invoke(receiver, arguments));
  }

  static Object make(String type, Object... arguments) {
    return unwrap(
        () -> {
          Constructor<?> constructor = type(type).getDeclaredConstructors()[0];
          constructor.setAccessible(true);
          return constructor.newInstance(arguments);
        });
  }

  /** A name is taken to lie in the harness's internal package, unless it is a full one. */
  private static Class<?> type(String name) throws ClassNotFoundException {
    return Class.forName(name.startsWith("io.") ? name : "io.sockpuppet.internal." + name);
  }

  private static <T> T unwrap(Callable<T> action) {
    try {
      return action.call();
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof RuntimeException thrown) {
        throw thrown;
      }
      throw new AssertionError(e.getCause());
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }
}
