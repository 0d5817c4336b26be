/** HTTP/1.1 without I/O, for clients and servers: bytes go in, and events come out. It needs no Netty. */
@NullMarked
package dev.tautwire.connection;

import org.jspecify.annotations.NullMarked;
