/** Streams message bodies with backpressure: a source is read only as fast as the peer receives. */
@NullMarked
package dev.tautwire.netty.stream;

import org.jspecify.annotations.NullMarked;
