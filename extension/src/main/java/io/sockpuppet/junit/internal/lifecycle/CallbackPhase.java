package io.sockpuppet.junit.internal.lifecycle;

import java.lang.StackWalker.Option;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.Extension;

/**
 * The kind of JUnit callback that a thread is in, read from its stack. JUnit does not tell one
 * extension that it is calling another, and it calls parameterized classes' methods that way too.
 */
enum CallbackPhase {
  BEFORE_CLASS("beforeAll"),
  BEFORE_CLASS_INVOCATION("beforeClassTemplateInvocation"),
  BEFORE_TEST("beforeEach"),
  /** Something is about to begin, and we have not been told what. */
  UNANNOUNCED("evaluateExecutionCondition", "preConstructTestInstance"),
  TEAR_DOWN(
      "afterEach",
      "preDestroyTestInstance",
      "testSuccessful",
      "testFailed",
      "testAborted",
      "testDisabled",
      "afterClassTemplateInvocation",
      "afterAll"),
  /** None of those: an argument source, perhaps, or a thread that is not JUnit's. */
  OTHER;

  /** An extension may be a lambda, whose frame is hidden. */
  private static final StackWalker WALKER =
      StackWalker.getInstance(Set.of(Option.RETAIN_CLASS_REFERENCE, Option.SHOW_HIDDEN_FRAMES));

  @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
  private final Set<String> methods;

  CallbackPhase(String... methods) {
    this.methods = Set.of(methods);
  }

  static CallbackPhase current() {
    return WALKER.walk(
        frames ->
            frames
                .filter(frame -> Extension.class.isAssignableFrom(frame.getDeclaringClass()))
                .flatMap(frame -> of(frame.getMethodName()).stream())
                .findFirst()
                .orElse(OTHER));
  }

  private static Optional<CallbackPhase> of(String method) {
    return Stream.of(values()).filter(phase -> phase.methods.contains(method)).findFirst();
  }
}
