/** How long a connection lives: timeouts, a limit on their number, and draining at shutdown. */
@NullMarked
package dev.tautwire.handler.life;

import org.jspecify.annotations.NullMarked;
