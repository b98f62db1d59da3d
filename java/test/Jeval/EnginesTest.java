package Jeval;

import static Jeval.Cases.compile;
import static Jeval.Cases.onKernel;
import static Jeval.Cases.outcome;
import static java.util.stream.Collectors.joining;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.Test;

/** Kernels against the interpreter, bit for bit and step for step. */
public class EnginesTest {
    private static final List<String> NAMES = List.of("x", "y", "z");

    private final Compiler compiler = new Compiler();
    private final Random random = new Random(2026);
    private final Map<String, List<String>> shapes = new HashMap<>();

    public EnginesTest() {
        for (String[] row : Cases.rows(Path.of("tests/data/shapes.tsv"))) {
            shapes.put(row[0], Arrays.asList(row).subList(1, row.length));
        }
    }

    @Test
    public void randomFormulasAgree() {
        for (int count = 0; count < 1500; count++) {
            agree(formula(3, "unary", "binary"));
        }
    }

    @Test
    public void randomScriptsAgree() {
        for (int count = 0; count < 600; count++) {
            agree("f(x, z) = " + formula(2, "unary", "binary")
                    + "\ndef g(x, y, z) { " + statement(1, "unary") + "; if (x < z) { return y }; x + z }"
                    + "\nh(n) = if(0 < n < 4, h(n-1) + x, n)\n"
                    + statement(2, "call") + "\n0 + " + formula(1, "call"));
        }
    }

    @Test
    public void randomScriptsWithClausesAgree() {
        for (int count = 0; count < 300; count++) {
            agree(statement(2, "unary", "statement", "clause") + "\nx + y");
        }
    }

    @Test
    public void randomScriptsThatHandleExceptionsAgree() {
        compiler.define("risky", (double x) -> {
            if (x > 1) {
                throw new ArithmeticException(Double.toString(x));
            }
            return x;
        });
        shapes.put("attempt", List.of("try { @; x += risky(#); $ } except { @ }", "try { y = g(#); @ } finally { $ }",
                "try { @ } except type { x = 9 } except host as e { z += risky(#) } else { $ } finally { y += 1 }",
                "for i in 1..3 { try { if (#) { continue }; z = risky(i); @; break } finally { x += risky(#) } }",
                "try { z += sum(k in 1..2, risky(k * #)) + deep(150, #) } except value { $ }",
                "try { @; x = deep(150, #) } except { y += random(1); $ }"));
        for (int count = 0; count < 400; count++) {
            String source = "def g(a) { try { return risky(a) } except { risky(a - 3) } finally { risky(-a) } }"
                    + "\ndeep(n, a) = if(n, deep(n - 1, a), random(1) + g(a))\n"
                    + statement(2, "unary", "attempt", "attempt", "clause") + "\nx + y + g(0)";
            agree(source, count % 2 == 0 ? 20_000 : random.nextInt(400));
        }
    }

    @Test
    public void theMathFunctionsAgreeOverAllDoubles() {
        for (String source : List.of("sin(x)", "cos(x)", "tan(x)", "exp(x)", "ln(x)", "log(x)", "log2(x)", "x^y",
                "x % y", "min(x, y)", "max(x, y)", "sign(x)", "x // y", "ceil(x)")) {
            double[][] values = new double[2][20_000];
            for (double[] column : values) {
                Arrays.setAll(column, row -> row % 4 == 0 ? Double.longBitsToDouble(random.nextLong())
                        : row % 4 == 1 ? random.nextInt(21) - 10 : value() * Math.exp(random.nextGaussian() * 3));
            }
            VM vm = new VM();
            double[] expected = vm.runAll(compile(source), Map.of("x", values[0], "y", values[1]));
            Command[] kernel = onKernel(compile(source));
            for (int row = 0; row < expected.length; row++) {
                vm.setVar("x", values[0][row]);
                vm.setVar("y", values[1][row]);
                assertEquals(source, (Object) expected[row], (Object) vm.run(kernel));
            }
        }
    }

    @Test
    public void aLimitIsMetAtTheSameStepAndPlace() {
        for (String source : List.of("n = 0; while (1) { n += tick(n) }", "for i in 1..1e9 { tick(i) }",
                "f(n) = tick(n) + f(n + 1); f(0)", "sum(k in 1..1e9, tick(k))",
                "f(n) = if(n < 1, tick(n), f(n - 1) + sum(k in 1..2000, k)); while (1) { f(150) }")) {
            for (long limit : new long[] {0, 1, 77, 999, 5_000, 1_000_003}) {
                List<String> seen = new ArrayList<>();
                for (boolean isKernel : new boolean[] {false, true}) {
                    int[] ticks = {0};
                    Compiler compiler = new Compiler();
                    compiler.define("tick", (double x) -> ++ticks[0]);
                    Command[] codes = isKernel ? onKernel(compiler.compiler(source)) : compiler.compiler(source);
                    VM vm = new VM();
                    vm.setStepLimit(limit);
                    JevalException error = Cases.onNewThread(
                            () -> assertThrows(JevalException.class, () -> vm.run(codes)));
                    assertEquals(JevalException.Kind.LIMIT, error.kind());
                    seen.add(ticks[0] + " ticks, then " + error.getMessage());
                }
                assertEquals(source, seen.get(0), seen.get(1));
            }
        }
    }

    @Test
    public void recursionReachesTheDepthLimitOnASmallStack() {
        String source = "f(n) = if(n <= 1, random() + w, 1 + f(n - 1)); w = 2; f(depth) + random()";
        List<String> seen = new ArrayList<>();
        for (Command[] codes : List.of(compile(source), onKernel(compile(source)))) {
            VM vm = new VM();
            vm.setSeed(1);
            vm.setVar("depth", 1000);
            seen.add(Cases.onNewThread(() -> outcome(() -> vm.run(codes))));
            vm.setVar("depth", 1001);
            assertEquals("!limit", Cases.onNewThread(() -> outcome(() -> vm.run(codes))));
        }
        assertEquals(seen.get(0), seen.get(1));
        assertEquals(1002, Double.parseDouble(seen.get(0)), 1);
    }

    @Test
    public void aProgramGetsHotByRunsOrBySteps() {
        VM vm = new VM();
        Command[] formula = compile("C + 1");
        vm.run(formula);
        assertFalse(Program.of(formula).isHot());
        for (int run = 0; run < 200_000; run++) {
            assertEquals(3, vm.run(formula), 0);
        }
        assertTrue(Program.of(formula).isHot());

        Command[] loop = compile("for i in 1..200000 { }");
        vm.run(loop);
        assertTrue(Program.of(loop).isHot());
    }

    @Test
    public void largeScriptsAgreeWhereverTheyAreSplit() {
        for (int count = 0; count < 12; count++) {
            String functions = "f(x, z) = " + sumOf(60, "unary")
                    + "\ndef g(x, y, z) { " + statements(40, "unary") + "; if (x < z) { return y }; x + z }"
                    + "\nh(n) = if(0 < n < 4, h(n-1) + x, n)\n";
            String source = functions + "for a in 1..3 { " + statements(30, "call") + "\nif (a == 2) { continue }\n"
                    + "for b in 1..4 { " + statements(30, "unary") + "\nif (b == a) { break }\n"
                    + statements(30, "unary") + " } }\n0 + " + sumOf(40, "call");
            // Two engines that both fail would agree too.
            Cases.vmWith(Map.of("x", 1.0, "y", 2.0, "z", 3.0)).run(compile(source));
            agree(source, Long.MAX_VALUE);
        }
    }

    @Test
    public void aLongSumHasAKernelInAVmAndAsAFunction() {
        for (int terms : new int[] {400, 1_500, 20_000}) {
            StringBuilder source = new StringBuilder("0");
            double expected = 0;
            for (int term = 1; term <= terms; term++) {
                source.append("+(x+").append(term).append(")/y");
                expected += (0.5 + term) / 3;
            }
            VM vm = Cases.vmWith(Map.of("x", 0.5, "y", 3.0));
            assertEquals(expected, vm.run(onKernel(compile(source.toString()))), 0);
            Expression formula = Expression.parse(source.toString());
            assertEquals(expected, formula.toBinaryOperator("x", "y").applyAsDouble(0.5, 3), 0);
            assertEquals(expected, formula.toFunction("y", "x").applyAsDouble(new double[] {3, 0.5}), 0);
            assertTrue(formula.toBinaryOperator("x", "y").getClass().isHidden());
        }
    }

    @Test
    public void aKernelReadsAndAssignsThousandsOfVariables() {
        VM vm = new VM();
        StringBuilder source = new StringBuilder("twice() = 2 w0\n");
        for (int index = 0; index < 2_000; index++) {
            vm.setVar("v" + index, index);
            source.append("w").append(index).append(" = v").append(index).append(" + 1\n");
        }
        Command[] codes = onKernel(compile(source + "if (A) { never = 1 }; for i in 1..9 { }; twice() + w1999"));
        vm.setStepLimit(1);
        assertEquals("!limit", outcome(() -> vm.run(codes)));
        assertEquals("!name", outcome(() -> vm.getVar("w0")));
        vm.setStepLimit(1_000);
        assertEquals(2_002, vm.run(codes), 0);
        assertEquals(1_235, vm.getVar("w1234"), 0);
        assertEquals("!name", outcome(() -> vm.getVar("never")));
    }

    @Test
    public void aProgramTooLargeForAClassStaysInTheInterpreter() {
        StringBuilder manyConstants = new StringBuilder("A");
        for (int term = 1; term <= 40_000; term++) {
            manyConstants.append("+").append(term);
        }
        Map<String, Double> values = Map.of("0" + "+C".repeat(250_000), 5e5, manyConstants.toString(), 800_020_000.0);
        values.forEach((source, value) -> {
            Command[] codes = compile(source);
            Program program = Cases.heated(codes);
            assertEquals(value, new VM().run(codes), 0);
            assertFalse(program.isHot());
            assertNull(Cases.kernelOf(codes));
        });
    }

    private String sumOf(int terms, String kind) {
        return Stream.generate(() -> "(" + formula(2, kind, "binary") + ")").limit(terms).collect(joining(" + "));
    }

    /** Each statement adds to a checksum, so that a later one cannot hide an earlier one's mistake. */
    private String statements(int count, String kind) {
        String check = "; y = if(isnan(y) || abs(y) > 1e9, 1, y) + if(x > z, 1, 2)";
        return Stream.generate(() -> "if (x != 12345) { " + statement(1, kind) + " }" + check).limit(count)
                .collect(joining("\n"));
    }

    private void agree(String source) {
        agree(source, 20_000);
    }

    private void agree(String source, long steps) {
        Command[] interpreted = new Compiler(compiler).compiler(source);
        Command[] kernel = onKernel(new Compiler(compiler).compiler(source));
        for (int row = 0; row < 6; row++) {
            Map<String, Double> values = Map.of("x", value(), "y", value(), "z", value());
            assertEquals(source + " at " + values, state(interpreted, values, steps), state(kernel, values, steps));
        }
    }

    private static List<String> state(Command[] codes, Map<String, Double> values, long steps) {
        VM vm = Cases.vmWith(values);
        vm.setSeed(7);
        vm.setStepLimit(steps);
        List<String> state = new ArrayList<>();
        try {
            state.add(outcome(() -> vm.run(codes)));
        } catch (ArithmeticException uncaught) {
            state.add(uncaught.toString());
        }
        state.add(outcome(() -> vm.getVar("n")));
        NAMES.forEach(name -> state.add(outcome(() -> vm.getVar(name))));
        return state;
    }

    private double value() {
        return random.nextBoolean() ? Double.parseDouble(pick("awkward")) : random.nextDouble(-10, 10);
    }

    private String pick(String... kinds) {
        List<String> choices = shapes.get(kinds[random.nextInt(kinds.length)]);
        return choices.get(random.nextInt(choices.size()));
    }

    private String formula(int depth, String... kinds) {
        if (depth == 0 || random.nextInt(6) == 0) {
            return pick("leaf");
        }
        return pick(kinds).replace("@", formula(depth - 1, kinds)).replace("$", formula(depth - 1, kinds));
    }

    private String statement(int depth, String kind) {
        return statement(depth, kind, "statement");
    }

    private String statement(int depth, String kind, String... forms) {
        if (depth == 0) {
            return NAMES.get(random.nextInt(3)) + (random.nextBoolean() ? " = " : " += ") + formula(1, kind, "binary");
        }
        return pick(forms).replace("@", statement(depth - 1, kind, forms))
                .replace("$", statement(depth - 1, kind, forms)).replace("#", formula(1, kind, "binary"));
    }
}
