/** How the cost of a request grows with its size. */
@NullMarked
package dev.tautwire.perf.growth;

import org.jspecify.annotations.NullMarked;
