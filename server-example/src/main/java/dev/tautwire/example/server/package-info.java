/** A small HTTP server on Tautwire. {@link dev.tautwire.example.server.Server} builds the pipeline. */
@NullMarked
package dev.tautwire.example.server;

import org.jspecify.annotations.NullMarked;
