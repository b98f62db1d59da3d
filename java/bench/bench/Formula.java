package bench;

import java.util.function.DoubleSupplier;

/**
 * A formula of x in the spelling of each library, to be summed over x = 1..rows.
 *
 * @param tolerance the relative error allowed in the sum; 0 where all operations are correctly rounded
 */
record Formula(String jeval, String exp4j, String evalEx, String java, int rows, double tolerance,
        DoubleSupplier sumByHand) {

    static final int ROOT_ROWS = 10_000;
    static final int WAVE_ROWS = 1_000;

    static final Formula ROOT = new Formula("sqrt((x+1)(x+2))", "sqrt((x+1)*(x+2))",
            "SQRT((x+1)*(x+2))", "Math.sqrt((x+1)*(x+2))", ROOT_ROWS, 0, Formula::sumRoots);

    static final Formula WAVE = new Formula("sin(x)*exp(-x/500)+ln(x)", "sin(x)*exp(-x/500)+log(x)",
            "SINR(x)*E^(-x/500)+LOG(x)", "Math.sin(x)*Math.exp(-x/500)+Math.log(x)",
            WAVE_ROWS, 1e-13, Formula::sumWaves);

    static double root(double x) {
        return Math.sqrt((x + 1) * (x + 2));
    }

    static double wave(double x) {
        return Math.sin(x) * Math.exp(-x / 500) + Math.log(x);
    }

    private static double sumRoots() {
        double sum = 0;
        for (int x = 1; x <= ROOT_ROWS; x++) {
            sum += root(x);
        }
        return sum;
    }

    private static double sumWaves() {
        double sum = 0;
        for (int x = 1; x <= WAVE_ROWS; x++) {
            sum += wave(x);
        }
        return sum;
    }

    /** A workload that must give the hand-written sum. */
    Workload summedBy(DoubleSupplier loop) {
        return Workload.agreeing(sumByHand, tolerance, loop);
    }
}
