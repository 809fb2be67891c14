/** Reads HTTP/1 messages (RFC 9112) without doing I/O. Text is ISO-8859-1, which loses no byte. */
@NullMarked
package io.sockpuppet.internal.wire.http;

import org.jspecify.annotations.NullMarked;
