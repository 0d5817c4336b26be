/** The Netty codecs. */
@NullMarked
package dev.tautwire.netty;

import org.jspecify.annotations.NullMarked;
