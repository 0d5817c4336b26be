/** Not API. The parts of the server codec. */
@NullMarked
package dev.tautwire.netty.internal.server;

import org.jspecify.annotations.NullMarked;
