/**
 * What each word of a URI's scheme declares about itself, and the registry in which all other code
 * looks that up.
 */
@NullMarked
package io.sockpuppet.internal.module;

import org.jspecify.annotations.NullMarked;
