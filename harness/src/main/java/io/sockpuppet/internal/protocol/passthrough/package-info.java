/** Forwarding for clients that know nothing of proxies: to a fixed target, or by SNI or Host. */
@NullMarked
package io.sockpuppet.internal.protocol.passthrough;

import org.jspecify.annotations.NullMarked;
