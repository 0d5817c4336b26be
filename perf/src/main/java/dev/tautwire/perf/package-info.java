/** The command behind {@code perf/run}: chooses rows, measures every contender, and reports. */
@NullMarked
package dev.tautwire.perf;

import org.jspecify.annotations.NullMarked;
