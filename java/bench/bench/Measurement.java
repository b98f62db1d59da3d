package bench;

import java.util.Arrays;
import java.util.Map;

/** Something to measure on a JVM. */
interface Measurement {
    /** Returns one or more figures by label, in the order in which to show them. */
    Map<String, Double> take(Jvm jvm) throws Exception;

    default int oldestJdk() {
        return 17;
    }

    /** Figures are medians, which a busy neighbour disturbs less than a mean. */
    static double median(double[] samples) {
        double[] sorted = samples.clone();
        Arrays.sort(sorted);
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
}
