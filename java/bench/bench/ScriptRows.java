package bench;

import static bench.Row.JAVA;
import static bench.Row.JEVAL;

import Jeval.Command;
import Jeval.Compiler;
import Jeval.VM;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;

/** Scripts on numbers, beside the same logic in Java, or in a plainer script. */
final class ScriptRows {
    private static final int SIDE = 32;
    private static final int ROUNDS = 10_000;
    private static final String WITHOUT_TRY = "without the try";
    private static final String TANGENT = "1/tan(x)";
    private static final String ESCAPE = """
            x = 0; y = 0; n = 0
            while (n < 200 and x*x + y*y <= 4) {
              t = x*x - y*y + cr
              y = 2*x*y + ci
              x = t
              n += 1
            }
            n
            """;
    private static final String FIBONACCI = "fib(k) = if(k < 2, k, fib(k-1) + fib(k-2)); fib(n)";

    /** Not final, so that neither compiler knows it. */
    private static double fibonacciArgument = 25;

    private ScriptRows() {}

    static List<Row> all() {
        DoubleSupplier gridByHand = () -> sumOverGrid(ScriptRows::escape);
        DoubleSupplier fibonacciByHand = () -> fibonacci(fibonacciArgument);
        return List.of(
                new Row("mandelbrot", "A Mandelbrot escape loop", "ns a point", Target.timeAtMost(1.5, JAVA),
                        new Timed(JEVAL, SIDE * SIDE, () -> Workload.agreeing(gridByHand, 0, jevalGrid())),
                        new Timed(JAVA, SIDE * SIDE, () -> Workload.agreeing(gridByHand, 0, gridByHand))),
                new Row("fibonacci", "Recursive fib(25)", "ns", Target.timeAtMost(2, JAVA),
                        new Timed(JEVAL, 1, () -> Workload.agreeing(fibonacciByHand, 0, jevalFibonacci())),
                        new Timed(JAVA, 1, () -> Workload.agreeing(() -> 75_025, 0, fibonacciByHand))),
                tryRow("try", "A script's loop, with a try that catches nothing", "sqrt"),
                tryRow("try-host", "The same around a host function", "root"),
                new Row("full-reading", "The loop on cot(x), which needs the full reading", "ns a row",
                        Target.timeAtMost(1.1, TANGENT), cotangents(JEVAL, "cot(x)"), cotangents(TANGENT, TANGENT)));
    }

    private static Row tryRow(String id, String title, String function) {
        String round = "t += " + function + "(i)";
        return new Row(id, title, "ns a round", Target.timeAtMost(1.2, WITHOUT_TRY),
                roots(JEVAL, "try { " + round + " } except { t = 0 }"), roots(WITHOUT_TRY, round));
    }

    private static Timed roots(String label, String round) {
        return new Timed(label, ROUNDS, () -> {
            Compiler compiler = new Compiler();
            compiler.define("root", (double x) -> Math.sqrt(x));
            Command[] codes = compiler.compiler("t = 0; for i in 1.." + ROUNDS + " { " + round + " }; t");
            VM vm = new VM();
            return Workload.agreeing(() -> sumByHand(Math::sqrt), 0, () -> vm.run(codes));
        });
    }

    private static Timed cotangents(String label, String source) {
        return new Timed(label, ROUNDS, () -> Workload.agreeing(() -> sumByHand(x -> 1 / Math.tan(x)), 1e-9,
                Loops.jeval(new Compiler().compiler(source), ROUNDS)));
    }

    private static double sumByHand(DoubleUnaryOperator term) {
        double sum = 0;
        for (int x = 1; x <= ROUNDS; x++) {
            sum += term.applyAsDouble(x);
        }
        return sum;
    }

    private static DoubleSupplier jevalGrid() {
        Command[] codes = new Compiler().compiler(ESCAPE);
        VM vm = new VM();
        DoubleBinaryOperator escape = (cr, ci) -> {
            vm.setVar("cr", cr);
            vm.setVar("ci", ci);
            return vm.run(codes);
        };
        return () -> sumOverGrid(escape);
    }

    private static DoubleSupplier jevalFibonacci() {
        Command[] codes = new Compiler().compiler(FIBONACCI);
        VM vm = new VM();
        return () -> {
            vm.setVar("n", fibonacciArgument);
            return vm.run(codes);
        };
    }

    private static double sumOverGrid(DoubleBinaryOperator escape) {
        double sum = 0;
        for (int row = 0; row < SIDE; row++) {
            for (int column = 0; column < SIDE; column++) {
                sum += escape.applyAsDouble(-2 + 2.5 * column / SIDE, -1.25 + 2.5 * row / SIDE);
            }
        }
        return sum;
    }

    private static double escape(double cr, double ci) {
        double x = 0;
        double y = 0;
        double n = 0;
        while (n < 200 && x * x + y * y <= 4) {
            double t = x * x - y * y + cr;
            y = 2 * x * y + ci;
            x = t;
            n += 1;
        }
        return n;
    }

    private static double fibonacci(double k) {
        return k < 2 ? k : fibonacci(k - 1) + fibonacci(k - 2);
    }
}
