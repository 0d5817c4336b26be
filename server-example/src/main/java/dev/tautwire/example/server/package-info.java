/** A small HTTP server on Tautwire. {@code Flags} configures it, and {@code Routes} is the application. */
@NullMarked
package dev.tautwire.example.server;

import org.jspecify.annotations.NullMarked;
