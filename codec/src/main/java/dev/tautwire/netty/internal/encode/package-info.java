/** Not API. Turns Netty's messages into buffers, for both codecs. */
@NullMarked
package dev.tautwire.netty.internal.encode;

import org.jspecify.annotations.NullMarked;
