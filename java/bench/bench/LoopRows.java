package bench;

import static bench.Formula.ROOT;
import static bench.Formula.WAVE;
import static bench.Row.EXP4J;
import static bench.Row.JANINO;
import static bench.Row.JAVA;
import static bench.Row.JEVAL;

import java.lang.ref.Reference;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Supplier;

/** Hot loops of {@code setVar} and {@code run}. */
final class LoopRows {
    /** Enough for eight kernels, and for the JIT compiler to see them all at the call in {@code run}. */
    private static final int CROWDING_EVALUATIONS = 16_000_000;

    /** JMH's own allocations, spread over the rows, stay far below this; one object for a row is 16 or more. */
    private static final double NO_BYTES = 0.01;

    private LoopRows() {}

    static List<Row> all() {
        return List.of(
                new Row("main-loop", "The main loop, hot", "ns a row", Target.timeAtMost(1.1, JAVA), everyone(ROOT)),
                new Row("main-loop-allocation", "The main loop, allocation", "bytes a row",
                        new Target(JEVAL, figures -> figures.get(JEVAL), Target.Bound.UNDER, NO_BYTES),
                        loop(JEVAL, ROOT, Loops::jeval).countingBytes(),
                        loop(EXP4J, ROOT, Loops::exp4j).countingBytes()),
                new Row("main-loop-crowded", "The main loop, after eight other hot formulas", "ns a row",
                        Target.timeAtMost(2, JAVA),
                        loop(JEVAL, ROOT, LoopRows::jevalAfterOthers), loop(JAVA, ROOT, Formula::sumByHand)),
                new Row("main-loop-interpreter", "The main loop, held in the interpreter", "ns a row",
                        Target.timeAtMost(0.6, EXP4J),
                        loop(JEVAL, ROOT, Loops::jeval).withOption("-Djeval.engine=interpreter"),
                        loop(EXP4J, ROOT, Loops::exp4j)),
                new Row("eight-formulas", "Eight formulas of three variables, taking turns", "ns a formula",
                        Target.timeAtMost(1.2, JANINO),
                        eight(JEVAL, 0, EightFormulas::jeval), eight(JAVA, 0, () -> EightFormulas::sumByHand),
                        eight(EXP4J, 0, EightFormulas::exp4j), eight(JANINO, 0, EightFormulas::janino),
                        eight("EvalEx", Peers.DECIMAL_TOLERANCE, EightFormulas::evalEx)),
                new Row("wave-loop", "The loop on " + WAVE.jeval() + ", hot", "ns a row", Target.timeAtMost(1, JAVA),
                        everyone(WAVE)));
    }

    private static List<Measurement> everyone(Formula formula) {
        return List.of(loop(JEVAL, formula, Loops::jeval), loop(JAVA, formula, Formula::sumByHand),
                loop(EXP4J, formula, Loops::exp4j), loop(JANINO, formula, Loops::janino),
                decimalLoop("EvalEx", formula, Loops::evalEx));
    }

    static Timed loop(String label, Formula formula, Function<Formula, DoubleSupplier> setUp) {
        return new Timed(label, formula.rows(), () -> formula.summedBy(setUp.apply(formula)));
    }

    private static Timed decimalLoop(String label, Formula formula, Function<Formula, DoubleSupplier> setUp) {
        return new Timed(label, formula.rows(),
                () -> Workload.agreeing(formula.sumByHand(), Peers.DECIMAL_TOLERANCE, setUp.apply(formula)));
    }

    private static Timed eight(String label, double tolerance, Supplier<DoubleSupplier> setUp) {
        return new Timed(label, EightFormulas.EVALUATIONS,
                () -> Workload.agreeing(EightFormulas::sumByHand, tolerance, setUp.get()));
    }

    private static DoubleSupplier jevalAfterOthers(Formula formula) {
        DoubleSupplier others = EightFormulas.jeval();
        for (int done = 0; done < CROWDING_EVALUATIONS; done += EightFormulas.EVALUATIONS) {
            others.getAsDouble();
        }
        DoubleSupplier loop = Loops.jeval(formula);
        return () -> {
            // Were the other kernels unloaded, the JIT compiler could forget that it saw them.
            Reference.reachabilityFence(others);
            return loop.getAsDouble();
        };
    }
}
