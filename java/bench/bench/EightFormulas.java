package bench;

import Jeval.Command;
import Jeval.Compiler;
import Jeval.VM;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import net.objecthunter.exp4j.Expression;
import net.objecthunter.exp4j.ExpressionBuilder;

/**
 * Eight formulas of x, y and z that take turns on each row. Jeval's VM holds the variables, so they are set once for
 * a row; the other interpreters keep them in each expression, so there they are set for each formula.
 */
final class EightFormulas {
    private static final int ROWS = 250;
    private static final List<String> SOURCES = List.of("x+y*z", "(x+y)*(y-z)", "x/(y+z)", "sqrt(x*x+y*y+z*z)",
            "x*y+y*z+z*x", "(x-y)/z", "(x+1)*(y+2)*(z+3)", "2*x-3*y+z/4");

    static final int EVALUATIONS = ROWS * SOURCES.size();

    private EightFormulas() {}

    static double sumByHand() {
        double sum = 0;
        for (int row = 1; row <= ROWS; row++) {
            double x = row;
            double y = row * 0.5;
            double z = row + 0.25;
            sum += x + y * z;
            sum += (x + y) * (y - z);
            sum += x / (y + z);
            sum += Math.sqrt(x * x + y * y + z * z);
            sum += x * y + y * z + z * x;
            sum += (x - y) / z;
            sum += (x + 1) * (y + 2) * (z + 3);
            sum += 2 * x - 3 * y + z / 4;
        }
        return sum;
    }

    static DoubleSupplier jeval() {
        Command[][] programs = SOURCES.stream().map(new Compiler()::compiler).toArray(Command[][]::new);
        VM vm = new VM();
        return () -> {
            double sum = 0;
            for (int row = 1; row <= ROWS; row++) {
                vm.setVar("x", row);
                vm.setVar("y", row * 0.5);
                vm.setVar("z", row + 0.25);
                for (Command[] codes : programs) {
                    sum += vm.run(codes);
                }
            }
            return sum;
        };
    }

    static DoubleSupplier exp4j() {
        Expression[] expressions = SOURCES.stream()
                .map(source -> new ExpressionBuilder(source).variables("x", "y", "z").build())
                .toArray(Expression[]::new);
        return () -> {
            double sum = 0;
            for (int row = 1; row <= ROWS; row++) {
                for (Expression expression : expressions) {
                    sum += expression.setVariable("x", row).setVariable("y", row * 0.5).setVariable("z", row + 0.25)
                            .evaluate();
                }
            }
            return sum;
        };
    }

    static DoubleSupplier janino() {
        return calling(source -> Peers.janino(source.replace("sqrt", "Math.sqrt"), Peers.OfXyz.class,
                "x", "y", "z"));
    }

    static DoubleSupplier evalEx() {
        return calling(source -> {
            var expression = Peers.evalEx(source);
            return (x, y, z) -> Peers.evaluate(expression.with("x", x).with("y", y).with("z", z));
        });
    }

    private static DoubleSupplier calling(Function<String, Peers.OfXyz> compile) {
        Peers.OfXyz[] functions = SOURCES.stream().map(compile).toArray(Peers.OfXyz[]::new);
        return () -> {
            double sum = 0;
            for (int row = 1; row <= ROWS; row++) {
                for (Peers.OfXyz function : functions) {
                    sum += function.at(row, row * 0.5, row + 0.25);
                }
            }
            return sum;
        };
    }
}
