/** Routes through chains of other proxies, and the text form of all routes. */
@NullMarked
package io.sockpuppet.internal.upstream;

import org.jspecify.annotations.NullMarked;
