/** What the extension points share: how an extension is found, and which one wins. */
@NullMarked
package dev.tautwire.handler.spi;

import org.jspecify.annotations.NullMarked;
