package bench;

import static bench.Formula.ROOT;
import static bench.Row.JAVA;
import static bench.Row.JEVAL;

import Jeval.Compiler;
import Jeval.Expression;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.openjdk.jmh.annotations.CompilerControl;

/** Formulas as Java functions, and Java functions in formulas. */
final class FunctionRows {
    private static final int ROWS = 10_000;

    private static final String JEVAL_CALL = "Jeval, not inlined";
    private static final String JAVA_CALL = "Java, not inlined";

    private FunctionRows() {}

    static List<Row> all() {
        return List.of(
                new Row("operator", "toUnaryOperator in a loop", "ns a row", Target.timeAtMost(1.1, JAVA),
                        operator(JEVAL), LoopRows.loop(JAVA, ROOT, Formula::sumByHand)),
                // Java's own scaling shows whether the machine has two real cores to give.
                new Row("operator-threads", "Two threads that share one operator", "ns a row",
                        Target.ratio("one thread", "two threads", Target.Bound.AT_LEAST, 1.8),
                        operator("two threads").onThreads(2), operator("one thread"),
                        LoopRows.loop("Java on two", ROOT, Formula::sumByHand).onThreads(2),
                        LoopRows.loop("Java on one", ROOT, Formula::sumByHand)),
                // Both sides call the same two functions: one that HotSpot inlines, and one that it may not.
                new Row("host-function", "The loop on net(x)+1, where net is a host function", "ns a row",
                        Target.ratio(JEVAL, JAVA_CALL, Target.Bound.AT_MOST, 1),
                        priced(JEVAL, () -> jevalLoop(x -> x * 0.8)), priced(JAVA, () -> javaLoop(x -> x * 0.8)),
                        priced(JEVAL_CALL, () -> jevalLoop(new NotInlined())),
                        priced(JAVA_CALL, () -> javaLoop(new NotInlined()))));
    }

    private static Timed operator(String label) {
        return LoopRows.loop(label, ROOT,
                formula -> Loops.calling(Expression.parse(formula.jeval()).toUnaryOperator("x"), formula.rows()));
    }

    private static Timed priced(String label, Supplier<DoubleSupplier> setUp) {
        return new Timed(label, ROWS, () -> Workload.agreeing(FunctionRows::sumByHand, 0, setUp.get()));
    }

    private static DoubleSupplier jevalLoop(DoubleUnaryOperator net) {
        Compiler compiler = new Compiler();
        compiler.define("net", net);
        return Loops.jeval(compiler.compiler("net(x)+1"), ROWS);
    }

    private static DoubleSupplier javaLoop(DoubleUnaryOperator net) {
        return Loops.calling(x -> net.applyAsDouble(x) + 1, ROWS);
    }

    private static double sumByHand() {
        double sum = 0;
        for (int x = 1; x <= ROWS; x++) {
            sum += x * 0.8 + 1;
        }
        return sum;
    }

    /** Stands for a function that is too large to inline. */
    static final class NotInlined implements DoubleUnaryOperator {
        @Override
        @CompilerControl(CompilerControl.Mode.DONT_INLINE)
        public double applyAsDouble(double x) {
            return x * 0.8;
        }
    }
}
