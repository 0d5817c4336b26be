/** Figures with error margins, as a table and as a chart. */
@NullMarked
package dev.tautwire.perf.report;

import org.jspecify.annotations.NullMarked;
