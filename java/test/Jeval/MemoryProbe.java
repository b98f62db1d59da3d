package Jeval;

import java.util.ArrayDeque;
import java.util.Deque;

/** Runs in a child JVM: drops native objects without closing them, and prints the most native MB that there were. */
final class MemoryProbe {
    private static final String LARGE = "x" + "+x".repeat(20_000);
    private static final int MEGABYTE = 1 << 20;

    /** A field, so that the JIT compiler cannot remove the allocation. */
    private static byte[] garbage;
    private static long peak;

    private MemoryProbe() {}

    public static void main(String[] args) throws InterruptedException {
        switch (args[0]) {
            case "young" -> dropAtOnce();
            case "old" -> dropWhenOld();
            default -> endThreads();
        }
        System.out.print(peak / MEGABYTE);
    }

    private static void dropAtOnce() {
        for (int count = 0; count < 300; count++) {
            Expression.parse(LARGE);
            new Compiler().define("f(x) = " + LARGE);
            peak = Math.max(peak, Native.footprint());
        }
    }

    private static void endThreads() throws InterruptedException {
        for (int count = 0; count < 300; count++) {
            Thread thread = new Thread(() -> {
                Jeval2.jeval("f(x) = " + LARGE);
                Jeval2.jeval2("f(x) = " + LARGE);
            });
            thread.start();
            thread.join();
            peak = Math.max(peak, Native.footprint());
        }
    }

    /** As a cache does, in an application that is busy with other things. */
    private static void dropWhenOld() {
        Deque<Expression> cache = new ArrayDeque<>();
        for (int count = 0; count < 600; count++) {
            cache.addLast(Expression.parse(LARGE));
            if (cache.size() > 20) {
                cache.removeFirst();
            }
            for (int kilobyte = 0; kilobyte < 4_000; kilobyte++) {
                garbage = new byte[1000];
            }
            peak = Math.max(peak, Native.footprint());
        }
    }
}
