/** Shared by the handlers. Not API. */
@NullMarked
package dev.tautwire.handler.internal;

import org.jspecify.annotations.NullMarked;
