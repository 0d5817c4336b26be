/** Message bodies that are streamed from a source as fast as the peer takes them. */
@NullMarked
package dev.tautwire.netty.stream;

import org.jspecify.annotations.NullMarked;
