/** Rules that the parsers and the writers share. <b>Not API.</b> */
@NullMarked
package dev.tautwire.wire.internal;

import org.jspecify.annotations.NullMarked;
