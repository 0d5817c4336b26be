/** Not API. Netty's HttpHeaders over parsed field lines. */
@NullMarked
package dev.tautwire.netty.internal.headers;

import org.jspecify.annotations.NullMarked;
