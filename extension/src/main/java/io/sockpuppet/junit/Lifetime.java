package io.sockpuppet.junit;

/**
 * How long a proxy keeps its port. One that outlives a test is reset before each test, to the
 * routes and faults that the test's set-up gave it: {@code @BeforeAll} methods, argument factories
 * and the set-up of a parameterized class's invocation. Tests that share it take turns.
 */
public enum Lifetime {
  /** Each test gets a fresh proxy. */
  TEST,
  /** The tests of a class, and of its nested classes, share one. */
  CLASS,
  /** All classes with an equal declaration share one, as a cached Spring context needs. */
  RUN
}
