package io.sockpuppet.junit.internal.lifecycle;

import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Walks JUnit's contexts, and keeps state in them. */
public final class Contexts {
  private static final ExtensionContext.Namespace NAMESPACE =
      ExtensionContext.Namespace.create(Contexts.class);

  // The last segment of a unique ID is all that tells these contexts from the others.
  private static final Pattern TEMPLATE = Pattern.compile("/\\[[a-z-]+-template:[^/]*$");
  private static final Pattern CLASS_INVOCATION =
      Pattern.compile("/\\[class-template-invocation:#(\\d+)]$");

  private Contexts() {}

  /** What a store closes at its end: by one interface before JUnit 5.13, and by the other since. */
  interface Resource extends ExtensionContext.Store.CloseableResource, AutoCloseable {
    @Override
    void close();
  }

  /** The context and all around it, nearest first. */
  static List<ExtensionContext> chain(ExtensionContext context) {
    return Stream.iterate(context, Objects::nonNull, c -> c.getParent().orElse(null)).toList();
  }

  /** Whether it is a method or class that has invocations, such as a parameterized one. */
  static boolean isTemplate(ExtensionContext context) {
    return TEMPLATE.matcher(context.getUniqueId()).find();
  }

  /** Whether it may run beside its siblings, and its children on other threads. */
  static boolean isConcurrent(ExtensionContext context) {
    return context.getExecutionMode() == ExecutionMode.CONCURRENT
        && context
            .getConfigurationParameter("junit.jupiter.execution.parallel.enabled", String::strip)
            .map(Boolean::parseBoolean)
            .orElse(false);
  }

  /** Which invocation of a class template it is, from 1, if it is one. */
  public static OptionalInt classInvocationNumber(ExtensionContext context) {
    Matcher id = CLASS_INVOCATION.matcher(context.getUniqueId());
    return id.find() ? OptionalInt.of(Integer.parseInt(id.group(1))) : OptionalInt.empty();
  }

  /** The method and classes around a context, nearest first. A template counts once. */
  public static List<ExtensionContext> levels(ExtensionContext context) {
    return chain(context).stream()
        .filter(c -> c.getElement().isPresent())
        .filter(c -> !c.getElement().equals(c.getParent().flatMap(ExtensionContext::getElement)))
        .toList();
  }

  /** The classes among the {@link #levels}. */
  public static List<ExtensionContext> classes(ExtensionContext context) {
    return levels(context).stream().filter(c -> c.getTestMethod().isEmpty()).toList();
  }

  private static ExtensionContext.Store store(ExtensionContext context) {
    return context.getStore(NAMESPACE);
  }

  /** The context's own value of that type. */
  public static <T> @Nullable T get(ExtensionContext context, Class<T> type) {
    return store(context).get(List.of(context.getUniqueId(), type), type);
  }

  public static <T> void put(ExtensionContext context, Class<T> type, T value) {
    store(context).put(List.of(context.getUniqueId(), type), value);
  }

  /** The context's own value for that key, made once. */
  public static <T> T once(ExtensionContext context, Object key, Class<T> type, Supplier<T> make) {
    return store(context)
        .getOrComputeIfAbsent(List.of(context.getUniqueId(), type, key), k -> make.get(), type);
  }
}
