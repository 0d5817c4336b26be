/** Compression of responses. */
@NullMarked
package dev.tautwire.handler.compress;

import org.jspecify.annotations.NullMarked;
