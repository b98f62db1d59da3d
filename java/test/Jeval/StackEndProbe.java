package Jeval;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Runs in a new JVM: uses Jeval at the very end of the stack, and prints what it gives afterwards. */
final class StackEndProbe {
    private static final Map<String, Object> DATA = Map.of("x", 1, "o", Map.of("y", 2));
    private static final String RULE = "o.y + x + sin(x - 1)";

    private StackEndProbe() {}

    public static void main(String[] args) throws InterruptedException {
        Expression rule = Expression.parse(RULE);
        // A run that does not count towards a kernel.
        new RuleData(rule.rule(), DATA).number(new Object[0], null);
        Runnable work = switch (args[0]) {
            case "arrays" -> () -> overflow(() -> Expression.parse("x + 1").evaluate(DATA));
            case "ballast" -> nearlyHeavy();
            default -> untilHot(rule);
        };
        Thread thread = new Thread(null, work, "stack end", Cases.SMALL_STACK);
        thread.start();
        thread.join();
        Expression fresh = Expression.parse(RULE);
        for (int run = 0; run < RulesTest.MANY_RUNS; run++) {
            fresh.evaluate(DATA);
        }
        System.out.println(fresh.evaluate(DATA) + " " + (fresh.rule().kernelFor(DATA) != null));
    }

    /** The first compilation that succeeds takes native memory past what is free. */
    private static Runnable nearlyHeavy() {
        Compiler compiler = new Compiler();
        String source = "x" + "+x*y".repeat(300);
        List<Command[]> kept = new ArrayList<>();
        long step = 0;
        while (Native.footprint() + step <= Ballast.FREE_BYTES) {
            long before = Native.footprint();
            kept.add(compiler.compiler(source));
            step = Native.footprint() - before;
        }
        return () -> climb(() -> kept.add(compiler.compiler(source)));
    }

    /** With the engine {@code kernel}, each run that succeeds tries to make one. */
    private static Runnable untilHot(Expression rule) {
        return () -> climb(() -> {
            rule.evaluate(DATA);
            if (rule.rule().kernelFor(DATA) == null) {
                throw new StackOverflowError();
            }
        });
    }

    private static void overflow(Runnable work) {
        try {
            descend(work);
        } catch (StackOverflowError expected) {
            System.out.print("overflow ");
        }
    }

    private static void descend(Runnable work) {
        work.run();
        descend(work);
    }

    /** Tries the work at each depth, from the end of the stack up, until it fits. */
    private static void climb(Runnable work) {
        try {
            climb(work);
        } catch (StackOverflowError tooDeep) {
            work.run();
        }
    }
}
