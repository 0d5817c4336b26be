/** A small router, and streaming sinks such as server-sent events. */
@NullMarked
package dev.tautwire.route;

import org.jspecify.annotations.NullMarked;
