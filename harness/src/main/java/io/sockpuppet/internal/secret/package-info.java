/**
 * The one policy for secrets. Whatever shows recorded values to people asks a {@link
 * io.sockpuppet.internal.secret.Masker}, or {@link io.sockpuppet.internal.secret.Secrets} if it has
 * no recording at hand. Each rule sets the bits of the characters to hide, so that text and hex
 * agree.
 */
@NullMarked
package io.sockpuppet.internal.secret;

import org.jspecify.annotations.NullMarked;
