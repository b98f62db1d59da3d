package Jeval;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;

/** What {@link Jeval2} remembers for one thread. */
final class ThreadState {
    /** A thread holds its state weakly, or a pooled thread would keep this class loader alive for good. */
    private static final ThreadLocal<WeakReference<ThreadState>> CURRENT = new ThreadLocal<>();
    private static final Map<Thread, ThreadState> BY_THREAD = new WeakHashMap<>();

    long lastTimerNanos = System.nanoTime();
    private long calculator;
    private Compiler compiler;
    private VM vm;

    private ThreadState() {}

    static ThreadState current() {
        WeakReference<ThreadState> known = CURRENT.get();
        ThreadState state = known == null ? null : known.get();
        return state != null ? state : create();
    }

    private static synchronized ThreadState create() {
        NativeLoader.require();
        ThreadState state = new ThreadState();
        BY_THREAD.put(Thread.currentThread(), state);
        CURRENT.set(new WeakReference<>(state));
        return state;
    }

    double calculate(String source) {
        if (calculator == 0) {
            calculator = Handle.own(this, Native.newCalculator());
        }
        try {
            return Native.calculate(calculator, source);
        } finally {
            Reference.reachabilityFence(this);
        }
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
