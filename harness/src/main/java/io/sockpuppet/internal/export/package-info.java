/** Lays a recording out as packets and as a page, and has the HTML writer that all pages use. */
@NullMarked
package io.sockpuppet.internal.export;

import org.jspecify.annotations.NullMarked;
