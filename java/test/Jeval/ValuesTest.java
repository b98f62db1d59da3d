package Jeval;

import static Jeval.Cases.compile;
import static Jeval.Cases.onKernel;
import static Jeval.Cases.outcome;
import static Jeval.Cases.spelled;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotNull;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertThrows;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.junit.Test;

/** Values of any kind in a VM, beside the caches and kernels that are there for numbers. */
public class ValuesTest {
    private final VM vm = new VM();

    @Test
    public void aCallForANumberGivesNaNForNullAndRefusesOtherKinds() {
        vm.setValue("gap", null);
        vm.setValue("name", "Ada");
        assertEquals("NaN", outcome(() -> vm.getVar("gap")));
        assertEquals("NaN", outcome(() -> vm.run(compile("gap"))));
        assertEquals("!type", outcome(() -> vm.getVar("name")));
        assertEquals("!type", outcome(() -> vm.run(compile("n = 1; name"))));
        assertEquals("!name", spelled(() -> vm.getValue("n")));
        assertNull(vm.runValue(compile("gap")));
    }

    @Test
    public void aVariableMayChangeItsKindUnderAnyEngine() {
        for (Command[] codes : List.of(compile("x * 2"), onKernel(compile("x * 2")))) {
            VM own = new VM();
            for (int turn = 0; turn < 3; turn++) {
                for (int run = 0; run < 5; run++) {
                    own.setVar("x", run);
                    assertEquals(2 * run, own.run(codes), 0);
                    assertEquals(run, own.getVar("x"), 0);
                }
                own.setValue("x", "ab");
                assertEquals("!type", outcome(() -> own.run(codes)));
                assertEquals("!type", outcome(() -> own.getVar("x")));
                assertEquals("abab", own.runValue(codes));
            }
        }
    }

    @Test
    public void aScriptMayChangeTheKindOfACachedVariable() {
        Command[] reset = onKernel(compile("x = 3"));
        for (int turn = 0; turn < 3; turn++) {
            vm.setVar("x", 1);
            vm.runValue(compile("x = [x, x]"));
            assertEquals("!type", outcome(() -> vm.getVar("x")));
            assertEquals(List.of(1.0, 1.0), vm.getValue("x"));
            vm.run(reset);
            assertEquals(3.0, vm.getValue("x"));
        }
    }

    @Test
    public void textsThatNeedTheFullReadingButOnlyNumbersHaveKernels() {
        Map<String, Double> results = Map.of(
                "cot(x)", 1 / Math.tan(2),
                "true ? x * PI : 0", 2 * Math.PI,
                "n = 0; do while (n < x) { n += 1 } do { n += 0.5 }; n", 3.0,
                "if (x + 1) as y { y * y } else { 0 }", 9.0,
                "t = 0; for i in 1..x { t += i } else { t += 10 }; t", 13.0,
                "t = 0; for i in 1..5 { try { if (i > x) { break } } finally { t += 1 } }; t", 3.0,
                "f(n) = if(n, f(n - 1) + cot(1) * 0 + 1, 0); f(250x)", 500.0,
                "sum(k in 1..1000x, deg(0) + 1)", 2000.0);
        vm.setVar("x", 2);
        results.forEach((source, result) -> {
            Command[] codes = compile(source);
            assertNotNull(source, vm.kernelFor(Cases.heated(codes)));
            assertEquals(source, result, vm.run(codes), 1e-15);
        });
        assertNotNull(vm.kernelFor(Cases.heated(Jeval2.decode(Jeval2.encode(compile("cot(x)"))))));
    }

    @Test
    public void eachVmRunsTheReadingThatItsVariablesCallFor() {
        Command[] codes = compile("deg(x)");
        for (boolean isHot : new boolean[] {false, true}) {
            VM own = Cases.vmWith(Map.of("x", Math.PI));
            for (int run = 0; run < 5; run++) {
                assertEquals(180, own.run(isHot ? onKernel(codes) : codes), 0);
            }
            own.setVar("deg", 2);
            assertEquals(2 * Math.PI, own.run(codes), 0);
            own.clear();
            own.setVar("x", Math.PI);
            assertEquals(180, own.run(codes), 0);
        }
    }

    @Test
    public void aKernelOfAnotherReadingFailsAtItsOwnPlace() {
        String source = "t = cot(1); while (1) { t += 1 }";
        vm.setStepLimit(1000);
        JevalException cold = assertThrows(JevalException.class, () -> vm.run(compile(source)));
        JevalException hot = assertThrows(JevalException.class, () -> vm.run(onKernel(compile(source))));
        assertEquals(cold.getMessage(), hot.getMessage());
    }

    @Test
    public void clearForgetsAllButPiAndE() {
        Command[] codes = onKernel(compile("x + B"));
        vm.setVar("x", 1);
        vm.setVar("pi", 3);
        assertEquals(2, vm.run(codes), 0);
        vm.runValue(compile("s = 'a'; $1 = 5"));
        vm.clear();
        for (String name : List.of("x", "B", "s", "ans")) {
            assertEquals("!name", outcome(() -> vm.getVar(name)));
        }
        assertEquals("!name", outcome(() -> vm.run(codes)));
        assertEquals(Math.PI + 1, vm.run(compile("pi + $1")), 0);
    }

    @Test
    public void theMemoryLimitHoldsForRunsAndVariables() {
        vm.setMemoryLimit(1000);
        assertEquals("!limit", spelled(() -> vm.runValue(compile("'a' * 2000"))));
        vm.setValue("a", "a".repeat(600));
        assertEquals(JevalException.Kind.LIMIT,
                assertThrows(JevalException.class, () -> vm.setValue("b", "b".repeat(600))).kind());
        assertThrows(IllegalArgumentException.class, () -> vm.setMemoryLimit(-1));
        vm.setMemoryLimit(Long.MAX_VALUE);
        vm.setValue("b", "b".repeat(600));
        assertEquals(1200, vm.run(compile("len(a + b)")), 0);
    }

    @Test
    public void aClosedVmRefusesEveryCall() {
        vm.close();
        for (Runnable call : List.<Runnable>of(() -> vm.setValue("a", "b"), () -> vm.getValue("pi"), vm::clear,
                () -> vm.runValue(compile("1")), () -> vm.setMemoryLimit(1))) {
            assertThrows(IllegalStateException.class, call::run);
        }
    }

    @Test
    public void valueSharesItsStateWithJevalAndBothPrint() {
        PrintStream out = System.out;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed, false, StandardCharsets.UTF_8));
        try {
            Cases.onNewThread(() -> {
                assertEquals("HelloHelloHello", Jeval2.value("'Hello' * 3"));
                assertEquals(15, Jeval2.jeval("print('é', [1, 'a']); len(ans)"), 0);
                assertNull(Jeval2.value("print(ans)"));
                return null;
            });
            assertEquals("!name", spelled(() -> vm.runValue(compile("print(1, 2)"))));
        } finally {
            System.setOut(out);
        }
        assertEquals("é [1, \"a\"]\n15\n", printed.toString(StandardCharsets.UTF_8));
    }
}
