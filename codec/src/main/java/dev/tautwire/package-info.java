/** Facts about the library as a whole. The codecs are in {@link dev.tautwire.netty}. */
@NullMarked
package dev.tautwire;

import org.jspecify.annotations.NullMarked;
