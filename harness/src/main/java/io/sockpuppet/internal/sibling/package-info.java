/**
 * All that Sockpuppet's other modules may use of the harness, beside its public API. It is no API
 * itself: the modules are released together. No signature here shows another internal type, and
 * nothing else in the harness uses this package.
 */
@NullMarked
package io.sockpuppet.internal.sibling;

import org.jspecify.annotations.NullMarked;
