/**
 * What the public assertions are made of: each check turns a recording into a verdict, and {@code
 * Timing} decides how long to wait for one.
 */
@NullMarked
package io.sockpuppet.junit.internal.assertions;

import org.jspecify.annotations.NullMarked;
