package example;

import Jeval.Command;
import Jeval.Compiler;
import Jeval.Expression;
import Jeval.Jeval2;
import Jeval.JevalException;
import Jeval.VM;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import javax.script.ScriptEngine;
import javax.script.ScriptEngineManager;
import javax.script.ScriptException;

/** Uses each part of a relocated Jeval, and prints what it gives. */
public final class Shaded {
    private static final int RUNS_FOR_A_KERNEL = 200_000;

    private Shaded() {}

    public static void main(String[] args) throws ScriptException {
        System.out.println("package " + VM.class.getPackageName());
        System.out.println("once " + Jeval2.jeval("6*7"));

        Compiler compiler = new Compiler();
        compiler.define("isKernel", (double unused) -> isCalledByKernel() ? 1 : 0);
        Command[] codes = compiler.compiler("y = sum(k in 1..x, k) + sin(x - x); if(last, y + isKernel(0), y)");
        VM vm = new VM();
        vm.setVar("x", 3);
        vm.setVar("last", 0);
        for (int run = 0; run < RUNS_FOR_A_KERNEL; run++) {
            vm.run(codes);
        }
        vm.setVar("x", 2000);
        vm.setVar("last", 1);
        System.out.println("hot " + vm.run(codes));

        DoubleUnaryOperator function = Expression.parse("exp(x) + 1").toUnaryOperator("x");
        System.out.println("function " + function.applyAsDouble(0) + " " + function.getClass().isHidden());
        System.out.println("columns " + vm.runAll(compiler.compiler("2x"), Map.of("x", new double[] {4}))[0]);
        System.out.println("written " + vm.run(new Command[] {new Command.Const(5, 0), new Command.Return(0)}));
        ScriptEngine engine = new ScriptEngineManager().getEngineByName("jeval");
        System.out.println("script " + engine.eval("1+2") + " " + engine.getFactory().getEngineName());
        try {
            Jeval2.jeval("1+");
        } catch (JevalException error) {
            System.out.println("error " + error.kind());
        }
    }

    private static boolean isCalledByKernel() {
        String kernels = VM.class.getPackageName() + ".Formula/";
        return StackWalker.getInstance(StackWalker.Option.SHOW_HIDDEN_FRAMES)
                .walk(frames -> frames.anyMatch(frame -> frame.getClassName().startsWith(kernels)));
    }
}
