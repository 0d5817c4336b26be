/** Parsing and writing of start lines and fields, and the framing that they declare. */
@NullMarked
package dev.tautwire.wire.head;

import org.jspecify.annotations.NullMarked;
