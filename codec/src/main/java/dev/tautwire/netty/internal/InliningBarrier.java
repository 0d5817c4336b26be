package dev.tautwire.netty.internal;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * Makes calls that the JIT cannot inline. Compiled as part of a pipeline, parsing and encoding pass the compiler's limits
 * of depth and size, so their smallest methods are left as calls and their vectors are boxed. Behind a barrier each is
 * compiled by itself, whatever the application's handlers look like.
 *
 * <p>Keep the handle in a field that is not final: only a constant handle is inlined.
 */
public final class InliningBarrier {
    private InliningBarrier() {}

    /** A handle for a method of the caller's class. For an instance method, the first parameter is that class. */
    public static MethodHandle to(MethodHandles.Lookup caller, String name, Class<?> result, Class<?>... parameters) {
        MethodType type = MethodType.methodType(result, parameters);
        try {
            return parameters[0] == caller.lookupClass()
                    ? caller.findVirtual(caller.lookupClass(), name, type.dropParameterTypes(0, 1))
                    : caller.findStatic(caller.lookupClass(), name, type);
        } catch (ReflectiveOperationException impossible) {
            throw new LinkageError(name, impossible);
        }
    }

    /** What such a call threw, to be thrown on. The methods declare no checked exception. */
    public static RuntimeException unchecked(Throwable failure) {
        if (failure instanceof Error error) {
            throw error;
        }
        return (RuntimeException) failure;
    }
}
