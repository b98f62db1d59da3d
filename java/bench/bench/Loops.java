package bench;

import Jeval.Command;
import Jeval.Compiler;
import Jeval.VM;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import net.objecthunter.exp4j.Expression;
import net.objecthunter.exp4j.ExpressionBuilder;

/** The main job as a user of each library writes it: set x, evaluate, add up. */
final class Loops {
    private Loops() {}

    static DoubleSupplier jeval(Formula formula) {
        return jeval(new Compiler().compiler(formula.jeval()), formula.rows());
    }

    static DoubleSupplier jeval(Command[] codes, int rows) {
        VM vm = new VM();
        return () -> {
            double sum = 0;
            for (int x = 1; x <= rows; x++) {
                vm.setVar("x", x);
                sum += vm.run(codes);
            }
            return sum;
        };
    }

    static DoubleSupplier exp4j(Formula formula) {
        Expression expression = new ExpressionBuilder(formula.exp4j()).variables("x").build();
        int rows = formula.rows();
        return () -> {
            double sum = 0;
            for (int x = 1; x <= rows; x++) {
                sum += expression.setVariable("x", x).evaluate();
            }
            return sum;
        };
    }

    static DoubleSupplier janino(Formula formula) {
        return calling(Peers.janino(formula.java(), Peers.OfX.class, "x")::at, formula.rows());
    }

    static DoubleSupplier evalEx(Formula formula) {
        var expression = Peers.evalEx(formula.evalEx());
        return calling(x -> Peers.evaluate(expression.with("x", x)), formula.rows());
    }

    static DoubleSupplier calling(DoubleUnaryOperator function, int rows) {
        return () -> {
            double sum = 0;
            for (int x = 1; x <= rows; x++) {
                sum += function.applyAsDouble(x);
            }
            return sum;
        };
    }
}
