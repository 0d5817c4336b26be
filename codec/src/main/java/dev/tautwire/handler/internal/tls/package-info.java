/** Reads certificates and keys from PEM files. Not API. */
@NullMarked
package dev.tautwire.handler.internal.tls;

import org.jspecify.annotations.NullMarked;
