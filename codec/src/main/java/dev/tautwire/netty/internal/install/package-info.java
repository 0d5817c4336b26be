/** Puts a codec beside the stock one that a host or a tracing agent looks for. Not API. */
@NullMarked
package dev.tautwire.netty.internal.install;

import org.jspecify.annotations.NullMarked;
