package Jeval;

import java.io.InvalidObjectException;
import java.io.Serializable;
import java.util.Objects;

/**
 * The serialized form of an {@link Expression}: versioned text that Rust writes and checks, and the host functions that
 * it names. Streams hold the names of this class and its fields, so they are fixed.
 *
 * <p>It stands in for an expression that calls no host function. Streams of version 0.1.0 use it for all.
 */
record StoredExpression(String text, HostFunctions.Entry[] hosts) implements Serializable {
    static StoredExpression of(long handle, HostFunctions known) {
        Object[] saved = Native.save(handle);
        long[] keys = (long[]) saved[1];
        HostFunctions.Entry[] hosts = new HostFunctions.Entry[keys.length];
        for (int index = 0; index < keys.length; index++) {
            hosts[index] = unshared(known.get(keys[index]));
        }
        return new StoredExpression((String) saved[0], hosts);
    }

    /** A reference to a record that is still being read comes back null, so no two expressions may share one. */
    private static HostFunctions.Entry unshared(HostFunctions.Entry entry) {
        Object function = entry.function();
        if (function instanceof HostFunctions.Spread spread) {
            function = new HostFunctions.Spread(spread.function());
        } else if (function instanceof HostFunctions.OnValues onValues) {
            function = new HostFunctions.OnValues(onValues.function());
        }
        return new HostFunctions.Entry(entry.arity(), function);
    }

    private Object readResolve() throws InvalidObjectException {
        NativeLoader.require();
        try {
            long[] keys = newKeys(hosts.length);
            int[] signatures = signatures(hosts);
            HostFunctions known = withKeys(hosts, keys);
            return new Expression(Native.load(Objects.requireNonNull(text, "text"), keys, signatures), known);
        } catch (JevalException | IllegalArgumentException | NullPointerException damaged) {
            throw invalid(damaged);
        }
    }

    static long[] newKeys(int count) {
        long[] keys = new long[count];
        for (int index = 0; index < count; index++) {
            keys[index] = HostFunctions.newKey();
        }
        return keys;
    }

    static int[] signatures(HostFunctions.Entry[] hosts) {
        int[] signatures = new int[hosts.length];
        for (int index = 0; index < signatures.length; index++) {
            signatures[index] = hosts[index].signature();
        }
        return signatures;
    }

    static HostFunctions withKeys(HostFunctions.Entry[] hosts, long[] keys) {
        HostFunctions known = HostFunctions.NONE;
        for (int index = 0; index < keys.length; index++) {
            known = known.with(keys[index], hosts[index]);
        }
        return known;
    }

    static InvalidObjectException invalid(RuntimeException cause) {
        InvalidObjectException invalid = new InvalidObjectException(cause.getMessage());
        invalid.initCause(cause);
        return invalid;
    }
}
