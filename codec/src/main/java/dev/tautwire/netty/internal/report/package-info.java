/** Finds what the defaults would refuse, and tells the operator. */
@NullMarked
package dev.tautwire.netty.internal.report;

import org.jspecify.annotations.NullMarked;
