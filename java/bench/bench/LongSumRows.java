package bench;

import Jeval.Compiler;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;

/** Large formulas: {@code (x+1)*1.5 + (x+2)*2.5 + …}, written out. */
final class LongSumRows {
    /** In one call of a workload, whatever the size of its formula. */
    private static final int TERMS = 100_000;
    /** Enough for a kernel, and for HotSpot to compile each of its methods fully. */
    private static final int RUNS_TO_GET_HOT = 60_000;

    private static final String SMALL = "100 terms";
    private static final String MEDIUM = "1,000 terms";
    private static final String LARGE = "10,000 terms";

    private LongSumRows() {}

    static List<Row> all() {
        return List.of(new Row("long-sums", "One term of a sum that is written out", "ns a term",
                new Target("the slower large sum / " + SMALL, LongSumRows::slowdown, Target.Bound.AT_MOST, 1.5),
                sum(SMALL, 100), sum(MEDIUM, 1_000), sum(LARGE, 10_000)));
    }

    private static double slowdown(Map<String, Double> figures) {
        return Math.max(figures.get(MEDIUM), figures.get(LARGE)) / figures.get(SMALL);
    }

    private static Timed sum(String label, int terms) {
        return new Timed(label, TERMS, () -> Workload.agreeing(() -> sumByHand(terms), 0, hotLoop(terms)));
    }

    private static DoubleSupplier hotLoop(int terms) {
        StringBuilder source = new StringBuilder("0");
        for (int term = 1; term <= terms; term++) {
            source.append(" + (x+").append(term).append(")*").append(term + 0.5);
        }
        int rows = TERMS / terms;
        DoubleSupplier loop = Loops.jeval(new Compiler().compiler(source.toString()), rows);
        for (int runs = 0; runs < RUNS_TO_GET_HOT; runs += rows) {
            loop.getAsDouble();
        }
        return loop;
    }

    private static double sumByHand(int terms) {
        double sum = 0;
        for (int x = 1; x <= TERMS / terms; x++) {
            double row = 0;
            for (int term = 1; term <= terms; term++) {
                row += (x + term) * (term + 0.5);
            }
            sum += row;
        }
        return sum;
    }
}
