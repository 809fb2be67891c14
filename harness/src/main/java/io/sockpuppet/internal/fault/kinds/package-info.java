/** What the kinds of fault share. The kinds are in the packages below, one class each. */
@NullMarked
package io.sockpuppet.internal.fault.kinds;

import org.jspecify.annotations.NullMarked;
