package Jeval;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * What {@link Jeval2} remembers for one thread. Each part is made when it is first needed.
 *
 * <p>A thread strongly holds only objects of the JDK's own classes. Otherwise a pooled thread would keep this class
 * loader alive for good.
 */
final class ThreadState {
    private static final ThreadLocal<AtomicLong> TIMER_START = new ThreadLocal<>();
    /** The handle of the native calculator, whose owner is the box that holds it. */
    private static final ThreadLocal<AtomicLong> CALCULATOR = new ThreadLocal<>();
    private static final ThreadLocal<WeakReference<ThreadState>> CURRENT = new ThreadLocal<>();

    private Compiler compiler;
    private VM vm;

    private ThreadState() {}

    /** Keeps each state as long as its thread. There are many maps, so that virtual threads seldom meet at a lock. */
    private static final class Keeper {
        private static final Keeper[] ALL = new Keeper[64];

        static {
            for (int index = 0; index < ALL.length; index++) {
                ALL[index] = new Keeper();
            }
        }

        private final Map<Thread, ThreadState> states = new WeakHashMap<>();

        static void keep(Thread thread, ThreadState state) {
            Keeper keeper = ALL[System.identityHashCode(state) & (ALL.length - 1)];
            synchronized (keeper) {
                keeper.states.put(thread, state);
            }
        }
    }

    /** When the thread last called {@link Jeval2#timer}, or first used that class, in nanoseconds. */
    static AtomicLong timerStart() {
        AtomicLong start = TIMER_START.get();
        if (start == null) {
            start = new AtomicLong(System.nanoTime());
            TIMER_START.set(start);
        }
        return start;
    }

    static double calculate(String source) {
        AtomicLong calculator = calculator();
        try {
            return Native.calculate(calculator.get(), source, System.out);
        } finally {
            Reference.reachabilityFence(calculator);
        }
    }

    static Object calculateValue(String source) {
        AtomicLong calculator = calculator();
        try {
            return Unpacker.unpack(Native.calculateValue(calculator.get(), source, System.out));
        } finally {
            Reference.reachabilityFence(calculator);
        }
    }

    private static AtomicLong calculator() {
        AtomicLong calculator = CALCULATOR.get();
        return calculator != null ? calculator : newCalculator();
    }

    private static AtomicLong newCalculator() {
        NativeLoader.require();
        timerStart();
        AtomicLong calculator = new AtomicLong();
        calculator.set(Handle.own(calculator, Native.newCalculator()));
        CALCULATOR.set(calculator);
        return calculator;
    }

    static ThreadState current() {
        WeakReference<ThreadState> known = CURRENT.get();
        ThreadState state = known == null ? null : known.get();
        return state != null ? state : create();
    }

    private static ThreadState create() {
        NativeLoader.require();
        timerStart();
        ThreadState state = new ThreadState();
        Keeper.keep(Thread.currentThread(), state);
        CURRENT.set(new WeakReference<>(state));
        return state;
    }

    Compiler compiler() {
        if (compiler == null) {
            compiler = new Compiler();
        }
        return compiler;
    }

    VM vm() {
        if (vm == null) {
            vm = new VM();
        }
        return vm;
    }
}
