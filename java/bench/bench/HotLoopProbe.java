package bench;

import java.util.function.DoubleSupplier;

/** Runs in a new JVM: lets the main loop get hot, and prints its time over that of hand-written Java. */
final class HotLoopProbe {
    private static final long WARM_UP_NANOS = 500_000_000;
    private static final int TIMED_PASSES = 1_001;

    private HotLoopProbe() {}

    public static void main(String[] args) {
        DoubleSupplier jeval = Loops.jeval(Formula.ROOT);
        DoubleSupplier java = Formula.ROOT.sumByHand();
        double sum = java.getAsDouble();
        for (long start = System.nanoTime(); System.nanoTime() - start < WARM_UP_NANOS;) {
            time(jeval, sum);
            time(java, sum);
        }
        double[] ratios = new double[TIMED_PASSES];
        for (int pass = 0; pass < ratios.length; pass++) {
            ratios[pass] = time(jeval, sum) / time(java, sum);
        }
        System.out.println(Measurement.median(ratios));
    }

    private static double time(DoubleSupplier loop, double expected) {
        long start = System.nanoTime();
        double sum = loop.getAsDouble();
        long nanos = System.nanoTime() - start;
        Workload.check(expected, sum, 0, "The sum");
        return nanos;
    }
}
