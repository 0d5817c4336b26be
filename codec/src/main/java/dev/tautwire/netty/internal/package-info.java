/** Machinery that the codecs share. <b>Not API:</b> these types are public only for the package above. */
@NullMarked
package dev.tautwire.netty.internal;

import org.jspecify.annotations.NullMarked;
