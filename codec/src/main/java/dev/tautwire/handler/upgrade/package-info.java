/** Switching a connection to another protocol: WebSocket, h2c, or your own. */
@NullMarked
package dev.tautwire.handler.upgrade;

import org.jspecify.annotations.NullMarked;
