package bench;

import Jeval.Command;
import Jeval.Compiler;
import Jeval.VM;
import net.objecthunter.exp4j.Expression;
import net.objecthunter.exp4j.ExpressionBuilder;

/**
 * Runs in a new JVM: does the main job once with the named library, and prints the time of the named span. It uses no
 * lambda, as the first one would warm up parts of the JDK that a library should pay for itself.
 */
final class FirstRowsProbe {
    /** The loop alone, in nanoseconds for a row. */
    static final String ROWS = "rows";
    /** Loading, compiling and the loop, in milliseconds. */
    static final String ALL = "all";

    private static final int COUNT = Formula.ROOT_ROWS;
    private static final double SUM = 5.001999893564133E7;

    private static long loopStart;

    private FirstRowsProbe() {}

    public static void main(String[] args) {
        long start = System.nanoTime();
        double sum = args[0].equals(Row.JEVAL) ? sumWithJeval() : sumWithExp4j();
        long end = System.nanoTime();
        Workload.check(SUM, sum, 0, "The sum");
        System.out.println(args[1].equals(ROWS) ? (double) (end - loopStart) / COUNT : (end - start) / 1e6);
    }

    private static double sumWithJeval() {
        Command[] codes = new Compiler().compiler("sqrt((x+1)(x+2))");
        VM vm = new VM();
        loopStart = System.nanoTime();
        double sum = 0;
        for (int x = 1; x <= COUNT; x++) {
            vm.setVar("x", x);
            sum += vm.run(codes);
        }
        return sum;
    }

    private static double sumWithExp4j() {
        Expression expression = new ExpressionBuilder("sqrt((x+1)*(x+2))").variables("x").build();
        loopStart = System.nanoTime();
        double sum = 0;
        for (int x = 1; x <= COUNT; x++) {
            sum += expression.setVariable("x", x).evaluate();
        }
        return sum;
    }
}
