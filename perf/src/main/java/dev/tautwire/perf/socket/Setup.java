package dev.tautwire.perf.socket;

import dev.tautwire.perf.harness.Contender;

/** One server that is measured: a contender alone, or Tautwire as its builder assembles it, with router and JSON log. */
record Setup(Contender contender, boolean built) {}
