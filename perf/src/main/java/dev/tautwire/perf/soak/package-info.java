/** A long, checked load on many connections, and what it does to the server's memory. */
@NullMarked
package dev.tautwire.perf.soak;

import org.jspecify.annotations.NullMarked;
