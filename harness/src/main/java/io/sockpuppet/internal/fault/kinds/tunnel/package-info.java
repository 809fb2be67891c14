/** The faults that act on a tunnel's streams, and the valves that they are built on. */
@NullMarked
package io.sockpuppet.internal.fault.kinds.tunnel;

import org.jspecify.annotations.NullMarked;
