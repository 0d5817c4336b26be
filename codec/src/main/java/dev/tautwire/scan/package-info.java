/** Byte classes and scanners. <b>Not API:</b> these types are public only for Tautwire's other packages. */
@NullMarked
package dev.tautwire.scan;

import org.jspecify.annotations.NullMarked;
