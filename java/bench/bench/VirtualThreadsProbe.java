package bench;

import Jeval.Jeval2;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.DoubleAdder;

/** Runs in a new JVM: evaluates one formula on each of many virtual threads, and prints the peak resident MB. */
final class VirtualThreadsProbe {
    private static final int THREADS = 500_000;
    private static final long MILLIS_PER_SAMPLE = 10;

    private VirtualThreadsProbe() {}

    public static void main(String[] args) throws Exception {
        boolean usesJeval = Boolean.getBoolean("bench.usesJeval");
        // By reflection, as this is compiled for Java 17.
        ExecutorService threads =
                (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
        DoubleAdder sum = new DoubleAdder();
        new Thread(() -> {
            for (int thread = 0; thread < THREADS; thread++) {
                int number = thread;
                threads.execute(() -> sum.add(usesJeval ? Jeval2.jeval("2 * " + number + " + 1") : 2 * number + 1));
            }
            threads.shutdown();
        }).start();
        double peak = 0;
        boolean isDone;
        do {
            isDone = threads.awaitTermination(MILLIS_PER_SAMPLE, TimeUnit.MILLISECONDS);
            peak = Math.max(peak, MemoryProbe.residentKibibytes() * 1024 / 1e6);
        } while (!isDone);
        Workload.check((double) THREADS * THREADS, sum.sum(), 0, "The sum");
        System.out.println(peak);
    }
}
