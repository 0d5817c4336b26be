/** The operations that JMH times, and the checks that they do their work. */
@NullMarked
package dev.tautwire.perf.harness;

import org.jspecify.annotations.NullMarked;
