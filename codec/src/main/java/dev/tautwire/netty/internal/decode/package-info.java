/** Not API. Reads heads and bodies from buffers, for both codecs. */
@NullMarked
package dev.tautwire.netty.internal.decode;

import org.jspecify.annotations.NullMarked;
