/** A made-up protocol and transport, which prove that another jar can add both. */
@NullMarked
package io.sockpuppet.knock;

import org.jspecify.annotations.NullMarked;
