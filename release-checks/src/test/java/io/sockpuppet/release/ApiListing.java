package io.sockpuppet.release;

import static java.util.stream.Collectors.joining;

import java.lang.annotation.Inherited;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.Target;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Writes down what a program can depend on in a type. Each line names the type, so that it can be
 * read alone in a diff. The JDK's own descriptions are not used, since they differ by version.
 */
final class ApiListing {
  private static final int SHOWN =
      Modifier.PROTECTED | Modifier.STATIC | Modifier.FINAL | Modifier.ABSTRACT;

  private ApiListing() {}

  static List<String> of(Class<?> type) {
    SortedSet<String> members = new TreeSet<>();
    List<Type> parents = new ArrayList<>();
    Stream.of(type.getDeclaredConstructors())
        .filter(ApiListing::isVisible)
        .forEach(constructor -> members.add(signature("<init>", constructor)));
    // What a type inherits from a class that users cannot name is as good as its own.
    for (Class<?> each = type; ; each = each.getSuperclass()) {
      Stream.of(each.getDeclaredFields())
          .filter(ApiListing::isVisible)
          .forEach(field -> members.add(field(field)));
      Stream.of(each.getDeclaredMethods())
          .filter(ApiListing::isVisible)
          .forEach(method -> members.add(method(method)));
      parents.addAll(List.of(each.getGenericInterfaces()));
      if (each.getSuperclass() == null || each.getSuperclass() == Object.class) {
        break;
      } else if (Modifier.isPublic(each.getSuperclass().getModifiers())) {
        parents.add(each.getGenericSuperclass());
        break;
      }
    }
    return Stream.concat(
            Stream.of(heading(type, parents)), members.stream().map(member -> "#" + member))
        .map(line -> type.getName() + line.replaceAll("java\\.lang\\.(?=[A-Z])", ""))
        .toList();
  }

  private static boolean isVisible(Member member) {
    boolean forSubclasses =
        Modifier.isProtected(member.getModifiers())
            && !Modifier.isFinal(member.getDeclaringClass().getModifiers());
    return (Modifier.isPublic(member.getModifiers()) || forSubclasses) && !member.isSynthetic();
  }

  private static String heading(Class<?> type, List<Type> parents) {
    String kind;
    if (type.isAnnotation()) {
      kind = "annotation" + placement(type);
    } else if (type.isEnum()) {
      kind = "enum";
    } else {
      kind =
          (type.isSealed() ? "sealed " : "")
              + (type.isInterface() ? "interface" : type.isRecord() ? "record" : "class")
              + (type.isInterface() ? "" : flags(type.getModifiers()))
              + list(" < ", parents.stream().map(Type::getTypeName).sorted(), "");
    }
    return variables(type.getTypeParameters()) + " " + kind;
  }

  private static String placement(Class<?> annotation) {
    Retention retention = annotation.getAnnotation(Retention.class);
    Target target = annotation.getAnnotation(Target.class);
    return (retention == null ? "" : " " + retention.value())
        + (target == null ? "" : " on " + new TreeSet<>(List.of(target.value())))
        + (annotation.isAnnotationPresent(Inherited.class) ? " inherited" : "")
        + (annotation.isAnnotationPresent(Repeatable.class) ? " repeatable" : "");
  }

  private static String field(Field field) {
    return field.isEnumConstant()
        ? field.getName()
        : field.getName()
            + ": "
            + field.getGenericType().getTypeName()
            + flags(field.getModifiers());
  }

  private static String method(Method method) {
    Object value = method.getDefaultValue();
    return signature(method.getName(), method)
        + ": "
        + method.getGenericReturnType().getTypeName()
        + flags(method.getModifiers())
        + (value == null ? "" : " = " + literal(value));
  }

  private static String literal(Object value) {
    if (value instanceof String text) {
      return "\"" + text + "\"";
    }
    String wrapped = Arrays.deepToString(new Object[] {value});
    return wrapped.substring(1, wrapped.length() - 1);
  }

  private static String signature(String name, Executable code) {
    String parameters =
        Stream.of(code.getGenericParameterTypes()).map(Type::getTypeName).collect(joining(", "));
    return name
        + variables(code.getTypeParameters())
        + "("
        + (code.isVarArgs() ? parameters.replaceFirst("\\[]$", "...") : parameters)
        + ")"
        + list(" throws ", Stream.of(code.getGenericExceptionTypes()).map(Type::getTypeName), "");
  }

  private static String variables(TypeVariable<?>[] variables) {
    return list("<", Stream.of(variables).map(ApiListing::variable), ">");
  }

  private static String variable(TypeVariable<?> variable) {
    return variable.getName()
        + Stream.of(variable.getBounds())
            .map(Type::getTypeName)
            .collect(joining(" & ", " extends ", ""));
  }

  private static String flags(int modifiers) {
    return (modifiers & SHOWN) == 0 ? "" : " " + Modifier.toString(modifiers & SHOWN);
  }

  private static String list(String before, Stream<String> items, String after) {
    String text = items.collect(joining(", "));
    return text.isEmpty() ? "" : before + text + after;
  }
}
