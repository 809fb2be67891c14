/**
 * Finds the proxies that a test declares, starts, shares, resets and closes them as JUnit's
 * callbacks say, and judges them at the test's end.
 */
@NullMarked
package io.sockpuppet.junit.internal.lifecycle;

import org.jspecify.annotations.NullMarked;
