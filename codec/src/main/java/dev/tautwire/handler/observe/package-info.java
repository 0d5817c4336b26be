/** Seeing a server run: listeners, the access log, metrics, the health check, and the Server field. */
@NullMarked
package dev.tautwire.handler.observe;

import org.jspecify.annotations.NullMarked;
