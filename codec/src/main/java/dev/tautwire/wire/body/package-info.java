/** Decoding and encoding of message bodies. */
@NullMarked
package dev.tautwire.wire.body;

import org.jspecify.annotations.NullMarked;
