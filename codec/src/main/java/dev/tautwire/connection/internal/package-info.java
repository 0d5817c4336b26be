/** The state machine that {@code Connection} and the Netty codecs drive. <b>Not API.</b> */
@NullMarked
package dev.tautwire.connection.internal;

import org.jspecify.annotations.NullMarked;
