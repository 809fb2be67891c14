package io.sockpuppet.junit.internal.lifecycle;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.commons.support.ReflectionSupport;

/**
 * Tells whether a parameter gets an argument of a parameterized test or class. JUnit fails a
 * parameter that two resolvers offer to fill. Its params module may be absent, so it is used only
 * by name.
 */
public final class ArgumentSources {
  private static final String PARAMS = "org.junit.jupiter.params.";

  private ArgumentSources() {}

  public static boolean supply(ParameterContext parameter, ExtensionContext context) {
    Executable executable = parameter.getDeclaringExecutable();
    boolean constructor = executable instanceof Constructor;
    Class<?> type = executable.getDeclaringClass();
    if (constructor && !isParameterizedByConstructor(type)) {
      return false;
    }
    for (ExtensionContext level : Contexts.chain(context)) {
      if (!constructor || level.getElement().equals(Optional.of(type))) {
        Optional<List<?>> extensions = invocationExtensions(level);
        if (extensions.isPresent()) {
          return extensions.get().stream()
              .anyMatch(
                  extension ->
                      extension instanceof ParameterResolver resolver
                          && resolver.supportsParameter(parameter, context));
        }
      }
      if (!constructor) {
        break;
      }
    }
    return (constructor || has(executable, "ParameterizedTest")) && mustBeAnArgument(parameter);
  }

  /**
   * The extensions that give a parameterized invocation its arguments. Before 5.13 no public API
   * tells how many there are, so this reads two private fields that 5.10 to 6 all have. It finds
   * nothing on the module path, unless the engine's package is opened.
   */
  private static Optional<List<?>> invocationExtensions(ExtensionContext context) {
    return read(context, "testDescriptor")
        .flatMap(descriptor -> read(descriptor, "invocationContext"))
        .filter(invocation -> invocation.getClass().getName().startsWith(PARAMS))
        .flatMap(
            invocation ->
                ReflectionSupport.findMethod(invocation.getClass(), "getAdditionalExtensions")
                    .map(method -> (List<?>) ReflectionSupport.invokeMethod(method, invocation)));
  }

  private static Optional<Object> read(Object owner, String name) {
    return DeclarationScanner.fields(owner.getClass()).stream()
        .filter(field -> field.getName().equals(name))
        .filter(Field::trySetAccessible)
        .findFirst()
        .flatMap(field -> ReflectionSupport.tryToReadFieldValue(field, owner).toOptional());
  }

  /**
   * What the signature alone shows, for when the invocation is unknown, as it is to a constructor.
   * Arguments come first, so all parameters up to one that is plainly an argument are arguments.
   */
  private static boolean mustBeAnArgument(ParameterContext context) {
    Executable executable = context.getDeclaringExecutable();
    Class<?> type = executable.getDeclaringClass();
    boolean outerComesFirst =
        executable instanceof Constructor
            && type.isMemberClass()
            && !Modifier.isStatic(type.getModifiers());
    return context.getIndex() == (outerComesFirst ? 1 : 0)
        || Stream.of(executable.getParameters())
            .skip(context.getIndex())
            .anyMatch(ArgumentSources::isPlainlyAnArgument);
  }

  private static boolean isPlainlyAnArgument(Parameter parameter) {
    Class<?> type = parameter.getType();
    boolean plainValue = type.isPrimitive() || type.isEnum() || type == String.class;
    return (plainValue && parameter.getAnnotations().length == 0)
        || type.getName().equals(PARAMS + "aggregator.ArgumentsAccessor")
        || has(parameter, "aggregator.AggregateWith")
        || has(parameter, "converter.ConvertWith");
  }

  private static boolean isParameterizedByConstructor(Class<?> type) {
    return has(type, "ParameterizedClass")
        && DeclarationScanner.fields(type).stream().noneMatch(field -> has(field, "Parameter"));
  }

  private static boolean has(AnnotatedElement element, String annotation) {
    return ReflectionSupport.tryToLoadClass(PARAMS + annotation)
        .toOptional()
        .filter(type -> AnnotationSupport.isAnnotated(element, type.asSubclass(Annotation.class)))
        .isPresent();
  }
}
