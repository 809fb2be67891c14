/**
 * The one judge: derives what a client did wrong from a recording and from the visits to origins.
 * Each kind of finding has its rule in a class of its own.
 */
@NullMarked
package io.sockpuppet.internal.finding;

import org.jspecify.annotations.NullMarked;
