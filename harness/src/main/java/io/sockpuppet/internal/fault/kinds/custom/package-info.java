/** Faults made of users' own code. */
@NullMarked
package io.sockpuppet.internal.fault.kinds.custom;

import org.jspecify.annotations.NullMarked;
