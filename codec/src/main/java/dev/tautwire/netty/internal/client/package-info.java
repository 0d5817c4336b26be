/** The client side of a connection, behind the codec and its standalone halves. Not API. */
@NullMarked
package dev.tautwire.netty.internal.client;

import org.jspecify.annotations.NullMarked;
