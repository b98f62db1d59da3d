package Jeval;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * The caller's own functions, by the keys that Rust knows them by. Immutable. A function of one or two arguments is
 * the matching operator, and any other takes an array. One that takes values of any kind is an {@link OnValues}.
 */
final class HostFunctions {
    static final HostFunctions NONE = new HostFunctions(new HashMap<>());
    private static final Object[] NO_FUNCTIONS = {};
    private static final AtomicLong NEXT_KEY = new AtomicLong();

    private final Map<Long, Entry> entries;

    /** One function. Serialized expressions hold these, so the names of the class and its fields are fixed. */
    @SuppressWarnings("serial")
    record Entry(int arity, Object function) implements Serializable {
        Entry {
            Class<?> wanted = arity == 1 ? DoubleUnaryOperator.class
                    : arity == 2 ? DoubleBinaryOperator.class : ToDoubleFunction.class;
            boolean fits = function instanceof OnValues ? arity >= -1 : arity >= 0 && wanted.isInstance(function);
            if (!fits) {
                throw new IllegalArgumentException("this is no function of " + arity + " arguments");
            }
        }

        /** Its arity and its kind in one number. */
        int signature() {
            return Native.signature(arity, function instanceof OnValues);
        }
    }

    /** Calls a function that takes an array as an operator. Serialized expressions hold these too. */
    @SuppressWarnings("serial")
    record Spread(ToDoubleFunction<double[]> function)
            implements DoubleUnaryOperator, DoubleBinaryOperator, Serializable {
        @Override
        public double applyAsDouble(double a) {
            return function.applyAsDouble(new double[] {a});
        }

        @Override
        public double applyAsDouble(double a, double b) {
            return function.applyAsDouble(new double[] {a, b});
        }
    }

    /** A function that takes values of any kind. Serialized expressions hold these too. */
    @SuppressWarnings("serial")
    record OnValues(Function<Object[], ?> function) implements Serializable {
        OnValues {
            Objects.requireNonNull(function, "function");
        }
    }

    private HostFunctions(Map<Long, Entry> entries) {
        this.entries = entries;
    }

    /** Whether a script may catch what a function threw. A limit or an interrupt ends every run that it reaches. */
    static boolean isCatchable(Throwable thrown) {
        if (thrown instanceof JevalException error) {
            return error.kind() != JevalException.Kind.LIMIT;
        }
        return thrown instanceof Exception && !(thrown instanceof InterruptedException)
                && !Thread.currentThread().isInterrupted();
    }

    static long newKey() {
        return NEXT_KEY.getAndIncrement();
    }

    HostFunctions with(long key, Entry entry) {
        Map<Long, Entry> more = new HashMap<>(entries);
        more.put(key, entry);
        return new HostFunctions(more);
    }

    HostFunctions with(HostFunctions others) {
        if (others == this || others.entries.isEmpty()) {
            return this;
        }
        Map<Long, Entry> more = new HashMap<>(entries);
        more.putAll(others.entries);
        return new HostFunctions(more);
    }

    HostFunctions only(long[] keys) {
        if (keys.length == 0) {
            return NONE;
        }
        Map<Long, Entry> fewer = new HashMap<>();
        for (long key : keys) {
            fewer.put(key, get(key));
        }
        return new HostFunctions(fewer);
    }

    Entry get(long key) {
        return entries.get(key);
    }

    Object[] functions(long[] keys) {
        Object[] functions = keys.length == 0 ? NO_FUNCTIONS : new Object[keys.length];
        for (int index = 0; index < keys.length; index++) {
            functions[index] = get(keys[index]).function();
        }
        return functions;
    }
}
