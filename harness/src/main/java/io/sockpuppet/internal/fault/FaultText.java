package io.sockpuppet.internal.fault;

import io.sockpuppet.Fault;
import io.sockpuppet.internal.secret.Masker;
import io.sockpuppet.internal.text.KeyValues;
import io.sockpuppet.internal.text.Text;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A fault's text form, whose syntax is that of {@link KeyValues}. */
public final class FaultText {
  private FaultText() {}

  /** Reads a fault, or throws an {@link IllegalArgumentException} that names the mistake. */
  public static Fault parse(String text) {
    try {
      return read(new KeyValues(text));
    } catch (IllegalArgumentException e) {
      throw error(text, String.valueOf(e.getMessage()), e);
    }
  }

  static String format(FaultKind kind, Args args) {
    StringBuilder out = new StringBuilder(kind.name());
    for (Args.Arg arg : args.list()) {
      out.append(KeyValues.pair(arg.param().name(), arg.text()));
    }
    return out.toString();
  }

  static Param<?> param(FaultKind kind, String key) {
    List<Param<?>> params =
        Stream.concat(kind.params().stream(), Selector.PARAMS.stream()).toList();
    return params.stream()
        .filter(param -> param.name().equals(Text.word(key)))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    Text.unknown("key", key, params.stream().map(Param::name).toList())));
  }

  static IllegalArgumentException error(String text, String problem, @Nullable Throwable cause) {
    return new IllegalArgumentException(
        "bad fault " + Text.quote(Masker.BY_PLACE.definition(text)) + ": " + Text.shorten(problem),
        cause);
  }

  private static FaultSpec read(KeyValues words) {
    if (words.kind().isEmpty()) {
      throw new IllegalArgumentException(
          "expected a kind and its keys, like \"ttl-expired times=2\"");
    }
    FaultKind kind = CommonKinds.named(words.kind());
    List<Map.Entry<String, String>> pairs;
    try {
      pairs = words.pairs();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(e.getMessage() + "; for example: " + kind.example(), e);
    }
    return new FaultSpec(
        kind,
        Args.of(
            pairs.stream()
                .map(pair -> Args.Arg.parse(param(kind, pair.getKey()), pair.getValue()))
                .toList()));
  }
}
