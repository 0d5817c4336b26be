/** Not API. What the codecs do to a channel: pausing it, timing it and closing it. */
@NullMarked
package dev.tautwire.netty.internal.channel;

import org.jspecify.annotations.NullMarked;
