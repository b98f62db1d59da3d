package bench;

import static bench.Row.JAVA;
import static bench.Row.JEVAL;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Resident memory, in JVMs that ignore {@code System.gc()}. */
final class MemoryRows {
    private static final String NO_EXPLICIT_GC = "-XX:+DisableExplicitGC";
    private static final String FIRST_HALF = "peak of the first half";
    private static final String SECOND_HALF = "peak of the second half";

    /** Memory has levelled off if the second half of the run needs no more than this times the first. */
    private static final double LEVEL = 1.1;

    private MemoryRows() {}

    static List<Row> all() {
        return List.of(
                new Row("memory-formulas", "Compiling and dropping 5 million formulas", "MB resident",
                        new Target("the level", MemoryRows::level, Target.Bound.UNDER, 300), MemoryRows::formulas),
                new Row("memory-threads", "500,000 virtual threads, one jeval each", "MB resident at the peak",
                        new Target(JEVAL, figures -> figures.get(JEVAL), Target.Bound.AT_MOST, 500),
                        new VirtualThreads(JEVAL, true), new VirtualThreads(JAVA, false)));
    }

    private static Map<String, Double> formulas(Jvm jvm) throws Exception {
        String[] peaks = jvm.lastLineOf(List.of("-Xmx64m", NO_EXPLICIT_GC), MemoryProbe.class).split(" ");
        Map<String, Double> figures = new LinkedHashMap<>();
        figures.put(FIRST_HALF, Double.valueOf(peaks[0]));
        figures.put(SECOND_HALF, Double.valueOf(peaks[1]));
        return figures;
    }

    /** Memory that still grows has no level. */
    private static double level(Map<String, Double> figures) {
        double first = figures.get(FIRST_HALF);
        double second = figures.get(SECOND_HALF);
        return second <= LEVEL * first ? Math.max(first, second) : Double.POSITIVE_INFINITY;
    }

    private record VirtualThreads(String label, boolean usesJeval) implements Measurement {
        @Override
        public Map<String, Double> take(Jvm jvm) throws Exception {
            List<String> options = List.of("-Xmx256m", NO_EXPLICIT_GC, "-Dbench.usesJeval=" + usesJeval);
            return Map.of(label, jvm.probe(options, VirtualThreadsProbe.class));
        }

        @Override
        public int oldestJdk() {
            return 21;
        }
    }
}
