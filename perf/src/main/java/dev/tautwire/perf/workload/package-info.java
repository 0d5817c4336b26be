/** The bytes that are measured. */
@NullMarked
package dev.tautwire.perf.workload;

import org.jspecify.annotations.NullMarked;
