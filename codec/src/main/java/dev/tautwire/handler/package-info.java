/** A server for running behind a load balancer. The sub-packages have its handlers, which also work alone. */
@NullMarked
package dev.tautwire.handler;

import org.jspecify.annotations.NullMarked;
