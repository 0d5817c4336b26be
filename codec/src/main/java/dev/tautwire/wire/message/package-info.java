/** Whole messages as immutable values, and messages on blocking streams. */
@NullMarked
package dev.tautwire.wire.message;

import org.jspecify.annotations.NullMarked;
