package dev.tautwire.netty.internal;

/**
 * The JIT does not inline the static methods of a subclass into a pipeline. Compiled as part of one, parsing and encoding
 * pass the compiler's limits of depth and size, so their smallest methods are left as calls and their vectors are boxed.
 * Behind a barrier each is compiled by itself, whatever the application's handlers look like.
 *
 * <p>This is a {@link Throwable} only because HotSpot's C2 takes the methods of one for rare, and inlines them only where
 * the method being compiled calls them directly. There are no instances. Unlike a method handle, a plain call costs
 * nothing to link, and a shrinker such as ProGuard can follow it. On another compiler it is just a call.
 */
@SuppressWarnings("serial")
public abstract class InliningBarrier extends Throwable {
    protected InliningBarrier() {}
}
