/** The state machine of an exchange, for both roles. Needs no Netty. */
@NullMarked
package dev.tautwire.connection;

import org.jspecify.annotations.NullMarked;
