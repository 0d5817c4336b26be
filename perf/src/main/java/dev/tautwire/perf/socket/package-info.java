/** The comparison over loopback sockets, driven by wrk. */
@NullMarked
package dev.tautwire.perf.socket;

import org.jspecify.annotations.NullMarked;
