package Jeval;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.StringReader;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.script.Bindings;
import javax.script.Compilable;
import javax.script.CompiledScript;
import javax.script.ScriptContext;
import javax.script.ScriptEngine;
import javax.script.ScriptEngineManager;
import javax.script.ScriptException;
import javax.script.SimpleBindings;
import javax.script.SimpleScriptContext;
import org.junit.Test;

public class ScriptEngineTest {
    private final ScriptEngineManager manager = new ScriptEngineManager();
    private final ScriptEngine engine = manager.getEngineByName("jeval");

    @Test
    public void bindingsAreVariables() throws ScriptException {
        manager.put("base", 100L);
        engine.put("on", true);
        engine.put("unused", new Object());
        assertEquals(101.0, engine.eval(new StringReader("twice(x) = 2x; total = base + on")));
        assertEquals(101.0, engine.get("total"));
        assertEquals(202.0, engine.eval("if (0) { never = 1 }; twice(total)"));
        assertFalse(engine.getBindings(ScriptContext.ENGINE_SCOPE).containsKey("never"));
        assertThrows(ScriptException.class, () -> engine.eval("unused"));
    }

    @Test
    public void bindingsAndResultsAreOfAnyKind() throws ScriptException {
        List<String> tags = List.of("a");
        engine.put("tags", tags);
        engine.put("gap", null);
        assertEquals(Map.of("n", 2.0), engine.eval("if (gap) { tags = [] }; more = tags + ['b']; {n: len(more)}"));
        assertEquals(List.of("a", "b"), engine.get("more"));
        assertSame(tags, engine.get("tags"));
        assertNull(engine.eval("more = gap"));
        assertNull(engine.get("more"));
    }

    @Test
    public void ofABindingOnlyTheNamedFieldsAreRead() throws ScriptException {
        Map<String, Object> order = new HashMap<>(Map.of("total", 5, "log", new Object()));
        order.put("self", order);
        engine.put("order", order);
        assertEquals(7.0, engine.eval("order.self.total + (order.coupon ?? 2)"));
        String message = assertThrows(ScriptException.class, () -> engine.eval("order.totl")).getMessage();
        assertTrue(message, message.contains("`total`"));
        assertThrows(ScriptException.class, () -> engine.eval("order.log.class"));
    }

    @Test
    public void aScriptReadsObjectsAsARuleDoes() throws ScriptException {
        RulesTest.Invoice invoice = new RulesTest.Invoice();
        engine.put("it", invoice);
        assertEquals(5.0, engine.eval("total = it.paid ? it.refund : sum(line in it.lines, line.amount); total"));
        assertEquals(List.of("paid", "lines"), invoice.read);
        assertEquals(5.0, engine.get("total"));
    }

    @Test
    public void printGoesToTheContextsWriter() throws ScriptException {
        StringWriter printed = new StringWriter();
        engine.getContext().setWriter(printed);
        engine.eval("for i in 1..2 { print(i, 'x') }");
        engine.eval(engine.getFactory().getOutputStatement("\"é😀\\n\n"));
        assertEquals("1 x\n2 x\n\"é😀\\n\n\n", printed.toString());
    }

    @Test
    public void aVariableThatAScriptNamedLikeAFunctionDoesNotHideIt() throws ScriptException {
        assertEquals(180.0, engine.eval("deg = deg(pi)"));
        assertEquals(180.0, engine.eval("deg = deg(pi)"));
        engine.put("deg", 2);
        assertEquals(2 * Math.PI, engine.eval("deg(pi)"));
    }

    @Test
    public void aHotScriptRunsOnAKernelWithTheSameEffects() throws ScriptException {
        CompiledScript script = ((Compilable) engine).compile(
                "if (n < 0) { never = 1 }; for i in 1..n { total += i }; total");
        engine.put("n", 100_000);
        engine.put("total", 0);
        for (int run = 1; run <= 4; run++) {
            assertEquals(run * 5_000_050_000.0, script.eval());
            assertEquals(run * 5_000_050_000.0, engine.get("total"));
        }
        assertEquals(100_000, engine.get("n"));
        assertNull(engine.get("never"));
    }

    @Test
    public void aCompiledScriptSeesOnlyTheBindingsOfEachCall() throws ScriptException {
        CompiledScript script = ((Compilable) engine).compile("x^2");
        assertEquals(9.0, script.eval(new SimpleBindings(new HashMap<>(Map.of("x", 3)))));
        assertThrows(ScriptException.class, () -> script.eval(new SimpleBindings()));
    }

    @Test
    public void onlyAssignmentsThatRanAreWrittenBack() throws ScriptException {
        Map<String, Object> start = Map.of("id", (1L << 60) + 1, "count", 3, "label", "text", "off", false);
        Bindings bindings = new SimpleBindings(new HashMap<>(start));
        CompiledScript script = ((Compilable) engine).compile(
                "if (off) { id = 0; B = 5; pi = 3; label = 1; count = count + 1 }; count + id - id");
        script.eval(bindings);
        assertEquals(start, new HashMap<>(bindings));

        engine.eval("B = 1; label = 2; count = count + 1", bindings);
        assertEquals(List.of(1.0, 2.0, 4.0), List.of(bindings.get("B"), bindings.get("label"), bindings.get("count")));
    }

    @Test
    public void anAssignmentOfTheSameValueIsWrittenBack() throws ScriptException {
        manager.put("x", 5);
        engine.eval("x = max(x, 1)");
        manager.put("x", 9);
        assertEquals(5.0, engine.eval("x"));
        engine.eval("e = e");
        assertEquals(Math.E, engine.get("e"));
        for (String script : List.of("n = n * 1", "n += len('')", "if (n) { n = n }", "try { n = n } finally { 0 }")) {
            Bindings bindings = new SimpleBindings(new HashMap<>(Map.of("n", 5)));
            engine.eval(script, bindings);
            assertEquals(script, Map.of("n", 5.0), new HashMap<>(bindings));
        }
        engine.put("xs", new int[] {1});
        engine.eval("xs[0] = xs[0]; len(xs)");
        assertEquals(List.of(1.0), engine.get("xs"));
    }

    @Test
    public void aKernelTellsWhichAssignmentsRan() throws ScriptException {
        CompiledScript script = ((Compilable) engine).compile("for i in 1..200000 { if (i == at) { n = n } }");
        for (int at : new int[] {7, 0, 7, 0}) {
            Bindings bindings = new SimpleBindings(new HashMap<>(Map.of("n", 5, "at", at)));
            script.eval(bindings);
            assertEquals(Map.of("n", at > 0 ? (Object) 5.0 : (Object) 5, "at", at), new HashMap<>(bindings));
        }
    }

    @Test
    public void otherBindingsSeeTheEnginesFunctionsAndOtherContextsDoNot() throws ScriptException {
        engine.eval("f(x) = 2x");
        Bindings bindings = new SimpleBindings(new HashMap<>(Map.of("y", 3)));
        assertEquals(6.0, engine.eval("f(y)", bindings));
        engine.eval("f(x) = 3x");
        assertEquals(9.0, engine.eval(new StringReader("f(y)"), bindings));
        engine.eval("f(x) = 4x", bindings);
        assertEquals(12.0, engine.eval("f(y)", bindings));
        assertEquals(3.0, engine.eval("f(1)"));
        assertThrows(ScriptException.class, () -> engine.eval("f(1)", new SimpleScriptContext()));
    }

    @Test
    public void onlyPiAndEHaveDefaults() throws ScriptException {
        for (String script : List.of("B", "M + pi", "ans", "X", "if (0) { A = 1 }; A")) {
            assertThrows(script, ScriptException.class, () -> engine.eval(script));
        }
        assertEquals(Math.PI + Math.E, engine.eval("pi + e"));
    }

    @Test
    public void definitionsStayWithTheScopeInWhichTheirScriptSucceeded() throws ScriptException {
        Bindings first = engine.createBindings();
        Bindings second = engine.createBindings();
        engine.eval("f(x) = 2x", first);
        assertThrows(ScriptException.class, () -> engine.eval("f(x) = 3x; missing", first));
        assertEquals(2.0, engine.eval("f(1)", first));
        assertThrows(ScriptException.class, () -> engine.eval("f(1)", second));
        assertThrows(ScriptException.class, () -> engine.eval("f(1)"));

        CompiledScript script = ((Compilable) engine).compile("g(x) = 5x");
        script.eval(second);
        assertEquals(5.0, engine.eval("g(1)", second));
        assertThrows(ScriptException.class, () -> engine.eval("g(1)"));
    }

    @Test
    public void aKeyMaySpellANameInAnyWay() throws ScriptException {
        Bindings bindings = new SimpleBindings(new HashMap<>(Map.of("cafe\u0301", 2, "\uFF58", 3)));
        assertEquals(6.0, engine.eval("caf\u00E9 = cafe\u0301 * x", bindings));
        assertEquals(Map.of("cafe\u0301", 6.0, "\uFF58", 3), new HashMap<>(bindings));
    }

    @Test
    public void anErrorHasTheFileNameOfItsContext() {
        engine.put(ScriptEngine.FILENAME, "default.jev");
        ScriptContext context = new SimpleScriptContext();
        context.setAttribute(ScriptEngine.FILENAME, "passed.jev", ScriptContext.ENGINE_SCOPE);
        for (String script : List.of("(", "missing")) {
            ScriptException error = assertThrows(ScriptException.class, () -> engine.eval(script, context));
            assertEquals("passed.jev", error.getFileName());
        }
    }

    @Test
    public void anErrorHasItsLineAndColumn() {
        ScriptException error = assertThrows(ScriptException.class, () -> engine.eval("a = 1\r\nb = 2 @"));
        assertEquals(List.of(2, 7), List.of(error.getLineNumber(), error.getColumnNumber()));
    }
}
