/** Who is calling: trusted proxies, forwarded fields, the PROXY protocol, and request ids. */
@NullMarked
package dev.tautwire.handler.caller;

import org.jspecify.annotations.NullMarked;
