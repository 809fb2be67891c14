/** The faults that act on an association's datagrams. */
@NullMarked
package io.sockpuppet.internal.fault.kinds.datagram;

import org.jspecify.annotations.NullMarked;
