/** The faults that act on an answer in a handshake. */
@NullMarked
package io.sockpuppet.internal.fault.kinds.handshake;

import org.jspecify.annotations.NullMarked;
