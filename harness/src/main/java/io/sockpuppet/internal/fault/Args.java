package io.sockpuppet.internal.fault;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The keys and values of one fault, in the order given. Immutable. */
public final class Args {
  /** No keys. */
  public static final Args NONE = new Args(List.of());

  /** A value, with the text that it was read from. */
  record Arg(Param<?> param, String text, Object value) {
    static Arg parse(Param<?> param, String text) {
      try {
        return new Arg(param, text, requireNonNull(param.parser().apply(text)));
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(param.name() + ": " + e.getMessage(), e);
      }
    }
  }

  private final List<Arg> args;

  private Args(List<Arg> args) {
    this.args = args;
  }

  /** The value of a key, or null. */
  public <T> @Nullable T find(Param<T> param) {
    List<T> all = all(param);
    return all.isEmpty() ? null : all.get(0);
  }

  /** The value of a key, or the fallback. */
  public <T> T get(Param<T> param, T fallback) {
    return Objects.requireNonNullElse(find(param), fallback);
  }

  /** The value of a key that must be given; the example goes into the error. */
  public <T> T require(Param<T> param, String example) {
    T value = find(param);
    if (value == null) {
      throw new IllegalArgumentException(
          param.name() + "= is missing, as in " + param.name() + "=" + example);
    }
    return value;
  }

  /** All values of a repeatable key. */
  @SuppressWarnings("unchecked") // Each value came from its own param's parser.
  public <T> List<T> all(Param<T> param) {
    return args.stream().filter(arg -> arg.param.equals(param)).map(arg -> (T) arg.value).toList();
  }

  /** The keys and values of a text, in which only a repeatable key may come twice. */
  static Args of(List<Arg> given) {
    Set<Param<?>> seen = new HashSet<>();
    for (Arg arg : given) {
      if (!seen.add(arg.param) && !arg.param.repeatable()) {
        throw new IllegalArgumentException(arg.param.name() + "= is given twice");
      }
    }
    return new Args(List.copyOf(given));
  }

  Args with(Param<?> param, String text) {
    List<Arg> changed = new ArrayList<>(args);
    changed.removeIf(arg -> arg.param.equals(param) && !param.repeatable());
    changed.add(Arg.parse(param, text));
    return new Args(List.copyOf(changed));
  }

  List<Arg> list() {
    return args;
  }

  /** The values by key, without the order of keys or their spelling. */
  Map<String, List<Object>> meaning() {
    return args.stream()
        .collect(
            Collectors.groupingBy(
                arg -> arg.param.name(), Collectors.mapping(Arg::value, Collectors.toList())));
  }
}
