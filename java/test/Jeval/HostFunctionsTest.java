package Jeval;

import static Jeval.Cases.outcome;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.junit.Test;

public class HostFunctionsTest {
    private final Compiler compiler = new Compiler();
    private final VM vm = Cases.vmWith(Map.of("x", 6.0));

    /** Each way to run a formula at x = 6. */
    private final List<ToDoubleFunction<String>> engines = List.of(
            source -> vm.run(compiler.compiler(source)),
            source -> vm.run(Cases.onKernel(compiler.compiler(source))),
            source -> vm.runAll(compiler.compiler(source), Map.of("x", new double[] {6}))[0],
            source -> vm.run(compiler.decode(Jeval2.encode(compiler.compiler(source)))),
            source -> compiler.parse(source).evaluate(Map.of("x", 6)),
            source -> compiler.parse(source).toUnaryOperator("x").applyAsDouble(6));

    @Test
    public void everyArityWorksOnEveryEngine() {
        compiler.define("half", (double x) -> x / 2);
        compiler.define("minus", (double a, double b) -> a - b);
        compiler.define("mix", 3, (double[] a) -> a[0] * a[1] + a[2]);
        compiler.define("pair", 2, (double[] a) -> a[0] / a[1]);
        compiler.define("seven", 0, (double[] a) -> 7 + a.length);
        compiler.define("deep(n) = if(n < 1, half(8), deep(n - 1))");
        for (ToDoubleFunction<String> engine : engines) {
            assertEquals(20, engine.applyAsDouble("mix(half(x), minus(x, 1), pair(seven(), 7)) + deep(500)"), 0);
        }
    }

    @Test
    public void callsHappenInOrderOnTheChosenBranchAndAreNeverShared() {
        List<Double> calls = new ArrayList<>();
        compiler.define("note", (double x) -> calls.add(x) ? x : 0);
        compiler.define("twice(a) = a + a");
        for (ToDoubleFunction<String> engine : engines) {
            calls.clear();
            engine.applyAsDouble("note(1) + note(1) + if(x > 9, note(2), note(3)) + (x or note(4)) + twice(note(5))"
                    + " + (9 < note(6) < note(7))");
            assertEquals(List.of(1.0, 1.0, 3.0, 5.0, 6.0), calls);
        }
    }

    @Test
    public void anExceptionReachesTheCallerUnchanged() {
        ArithmeticException mine = new ArithmeticException();
        compiler.define("fail", (double x) -> {
            throw mine;
        });
        compiler.define("deep(n) = if(n < 1, fail(n), deep(n - 1))");
        for (ToDoubleFunction<String> engine : engines) {
            assertSame(mine, assertThrows(ArithmeticException.class, () -> engine.applyAsDouble("fail(x)")));
            assertSame(mine, assertThrows(ArithmeticException.class, () -> engine.applyAsDouble("deep(500)")));
            assertEquals(6, engine.applyAsDouble("x"), 0);
        }
    }

    @Test
    public void aFunctionOfValuesTakesAndGivesAnyKind() {
        compiler.defineValues("rate", 1, (Object[] a) -> Map.of("DE", 19).get(a[0]));
        compiler.defineValues("pack", -1, (Object[] a) -> a);
        compiler.defineValues("bad", 0, (Object[] a) -> new Object());
        for (ToDoubleFunction<String> engine : engines.stream().filter(each -> each != engines.get(1)).toList()) {
            assertEquals(25, engine.applyAsDouble("x + rate('DE') + (rate('FR') ?? 0) + len(pack())"), 0);
            assertEquals("!type", outcome(() -> engine.applyAsDouble("bad() + x")));
        }
        assertEquals(Arrays.asList(6.0, "a", List.of(1.0, 2.0), Map.of("b", 1.0), null),
                vm.runValue(compiler.compiler("pack(x, 'a', [1, 2], {b: 1}, null)")));
        assertThrows(IllegalArgumentException.class, () -> compiler.defineValues("f", -2, (Object[] a) -> 0));
        assertThrows(NullPointerException.class, () -> compiler.defineValues("f", 1, null));
    }

    @Test
    public void aScriptCatchesAnOrdinaryExceptionAndLetsTheOthersPass() {
        RuntimeException mine = new ArithmeticException("no rate");
        compiler.define("rate", (double x) -> {
            throw mine;
        });
        compiler.defineValues("lookup", 1, (Object[] a) -> {
            throw mine;
        });
        compiler.define("crash", (double x) -> {
            throw new InternalError("crash");
        });
        compiler.define("endless", (double x) -> Jeval2.jeval("f(n) = f(n); f(1)"));
        for (String call : List.of("rate(1)", "lookup('a')")) {
            assertEquals(Map.of("kind", "host", "message", "no rate"),
                    vm.runValue(compiler.compiler("try { " + call + " } except host as e { e }")));
            assertEquals(500.0, vm.runValue(
                    compiler.compiler("n = 0; for i in 1..500 { try { y = " + call + " } except { n += 1 } }; n")));
            Command[] uncaught = compiler.compiler("try { " + call + " } except value { 0 } finally { x = 0 }");
            assertSame(mine, assertThrows(ArithmeticException.class, () -> vm.runValue(uncaught)));
        }
        for (ToDoubleFunction<String> engine : engines.subList(0, 2)) {
            assertEquals(2, engine.applyAsDouble("try { rate(1) } except { 2 }"), 0);
            assertSame(mine, assertThrows(ArithmeticException.class,
                    () -> engine.applyAsDouble("try { rate(1) } finally { x = 0 }")));
            assertEquals("crash", assertThrows(InternalError.class,
                    () -> engine.applyAsDouble("try { crash(1) } except { 0 }")).getMessage());
            assertEquals("!limit", outcome(() -> engine.applyAsDouble("try { endless(1) } except { 0 }")));
        }
        Command[] keepsTheError = compiler.compiler("try { y = rate(1) } except as e { y = e }; 1");
        assertEquals(1, vm.run(Cases.heated(keepsTheError).commands), 0);
        assertEquals("no rate", vm.runValue(compiler.compiler("y.message")));
        assertEquals(6, vm.getVar("x"), 0);
    }

    @Test
    public void aFunctionMayUseJevalAndEndlessReentryOnlyOverflows() {
        compiler.define("inner", (double x) -> vm.run(compiler.compiler("x + 1")) + Jeval2.jeval("2^3"));
        compiler.define("again", (double x) -> vm.run(compiler.compiler("again(((((((((x)))))))))")));
        for (ToDoubleFunction<String> engine : engines) {
            assertEquals(21, engine.applyAsDouble("x + inner(x)"), 0);
            Cases.onNewThread(() -> assertThrows(StackOverflowError.class, () -> engine.applyAsDouble("again(x)")));
        }
    }

    @Test
    public void columnsCallOnTheCallersThreadWithNothingPinned() {
        Thread caller = Thread.currentThread();
        compiler.define("probe", (double x) -> Thread.currentThread() == caller ? new byte[1000].length : 0);
        double[] results = vm.runAll(compiler.compiler("probe(x)"), Map.of("x", new double[100_000]));
        assertEquals(1e8, Arrays.stream(results).sum(), 0);
    }

    @Test
    public void codeKeepsTheFunctionsThatItWasCompiledWith() {
        compiler.define("rate", (double x) -> 1);
        compiler.define("old(x) = rate(x)");
        Command[] earlier = compiler.compiler("rate(0)");
        compiler.define("rate", (double x) -> 20);
        assertEquals(1, vm.run(earlier), 0);
        Command[] both = compiler.compiler("old(0) + rate(0)");
        assertEquals(21, vm.run(both), 0);
        both[both.length - 1] = new Command.Return(0);
        assertEquals(21, vm.run(both), 0);
        assertEquals("!name", outcome(() -> vm.run(Jeval2.decode(Jeval2.encode(earlier)))));
        assertThrows(JevalException.class, () -> compiler.define("rate(x) = 0"));
        assertThrows(IllegalArgumentException.class, () -> compiler.define("no good", (double x) -> x));
        assertThrows(IllegalArgumentException.class, () -> compiler.define("bad", -1, (double[] a) -> 0));
    }

    @Test
    public void aChildCompilerNeverChangesItsBaseAndCheckDefinesNothing() {
        compiler.define("f(a, b) = a b");
        assertEquals(9, vm.run(new Compiler(compiler).compiler("f(a, b) = a + b; f(x, 3)")), 0);
        assertTrue(compiler.check("f(a, b) = 0; y = 1; f(x, y)", Set.of("x")).isEmpty());
        assertEquals(2, compiler.check("if (x) { y = 1 }; y + z", Set.of("x")).size());
        assertEquals(JevalException.Kind.ARITY, compiler.check("f(1)", Set.of()).get(0).kind());
        assertEquals(18, vm.run(compiler.compiler("f(x, 3)")), 0);
    }
}
