/** A small client in the manner of curl. */
@NullMarked
package dev.tautwire.example.client;

import org.jspecify.annotations.NullMarked;
