package bench;

import static bench.Row.EXP4J;
import static bench.Row.JEVAL;

import Jeval.Jeval2;
import java.io.File;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.objecthunter.exp4j.ExpressionBuilder;

/** What only new JVMs show: the start, the first rows, and how much the hot loop differs from one to the next. */
final class NewJvmRows {
    private static final int STARTS = 21;
    private static final int FIRST_ROWS_STARTS = 15;
    private static final int HOT_LOOP_STARTS = 40;

    private static final String BARE = "a printed line";
    private static final String WORST = "the worst JVM";

    private NewJvmRows() {}

    static List<Row> all() {
        return List.of(
                new Row("every-jvm", "The main loop, hot, in each of 40 JVMs", "times Java's time",
                        new Target(WORST, figures -> figures.get(WORST), Target.Bound.AT_MOST, 1.1),
                        NewJvmRows::hotLoops),
                new Row("first-rows", "The main loop's first 10,000 rows in a new JVM", "ns a row",
                        Target.speedAtLeast(5, EXP4J), jvm -> firstPass(jvm, FirstRowsProbe.ROWS)),
                new Row("first-use", "From the first use of the library to that 10,000th row", "ms",
                        Target.timeAtMost(0.8, EXP4J), jvm -> firstPass(jvm, FirstRowsProbe.ALL)),
                new Row("cold-start", "A new JVM that calls jeval once", "ms", Target.timeAtMost(2, BARE),
                        NewJvmRows::coldStart));
    }

    private static Map<String, Double> hotLoops(Jvm jvm) throws Exception {
        double[] ratios = new double[HOT_LOOP_STARTS];
        for (int start = 0; start < ratios.length; start++) {
            ratios[start] = jvm.probe(List.of(), HotLoopProbe.class);
        }
        Map<String, Double> figures = new LinkedHashMap<>();
        figures.put("the median JVM", Measurement.median(ratios));
        figures.put(WORST, Arrays.stream(ratios).max().orElseThrow());
        return figures;
    }

    /** Each library's class path holds only its own jar, so that neither pays for opening the others. */
    private static Map<String, Double> firstPass(Jvm jvm, String span) throws Exception {
        return inTurns(FIRST_ROWS_STARTS, List.of(JEVAL, EXP4J), library -> {
            File jar = locationOf(library.equals(JEVAL) ? Jeval2.class : ExpressionBuilder.class);
            String classPath = locationOf(FirstRowsProbe.class) + File.pathSeparator + jar;
            return Double.parseDouble(jvm.run(nativeAccess(jvm), classPath, FirstRowsProbe.class, library, span));
        });
    }

    /** The flag slows a JVM's start, so only the JDKs that ask for it get it. */
    private static List<String> nativeAccess(Jvm jvm) {
        return jvm.version() >= 24 ? List.of(Jvm.NATIVE_ACCESS) : List.of();
    }

    private static Map<String, Double> coldStart(Jvm jvm) throws Exception {
        String classPath = locationOf(StartProbes.class) + File.pathSeparator + locationOf(Jeval2.class);
        return inTurns(STARTS, List.of(JEVAL, BARE), label -> {
            boolean bare = label.equals(BARE);
            long start = System.nanoTime();
            String output = bare
                    ? jvm.run(List.of(), classPath, StartProbes.Bare.class)
                    : jvm.run(nativeAccess(jvm), classPath, StartProbes.OneShot.class);
            double millis = (System.nanoTime() - start) / 1e6;
            Workload.check(109, Double.parseDouble(output), 0, "The output");
            return millis;
        });
    }

    /** Samples the contenders in turn, so that a slow spell of the machine falls on all alike. */
    private static Map<String, Double> inTurns(int rounds, List<String> labels, Sampler sampler) throws Exception {
        double[][] samples = new double[labels.size()][rounds];
        for (int round = 0; round < rounds; round++) {
            for (int i = 0; i < labels.size(); i++) {
                samples[i][round] = sampler.sample(labels.get(i));
            }
        }
        Map<String, Double> figures = new LinkedHashMap<>();
        for (int i = 0; i < labels.size(); i++) {
            figures.put(labels.get(i), Measurement.median(samples[i]));
        }
        return figures;
    }

    private static File locationOf(Class<?> type) throws URISyntaxException {
        return new File(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    }

    private interface Sampler {
        double sample(String label) throws Exception;
    }
}
