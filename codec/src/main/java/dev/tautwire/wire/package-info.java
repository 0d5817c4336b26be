/** Configuration and errors of the HTTP/1.1 wire format. Nothing here or below needs Netty. */
@NullMarked
package dev.tautwire.wire;

import org.jspecify.annotations.NullMarked;
