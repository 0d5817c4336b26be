/** The whole protocol as bytes in and events out, for both roles. Needs no Netty. */
@NullMarked
package dev.tautwire.connection;

import org.jspecify.annotations.NullMarked;
