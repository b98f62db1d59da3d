package Jeval;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.NotSerializableException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.Test;

public class ExpressionTest {
    /** Stored samples name this class. */
    record Net(double rate) implements DoubleUnaryOperator, ToDoubleFunction<double[]>, Serializable {
        @Override
        public double applyAsDouble(double gross) {
            return gross / rate;
        }

        @Override
        public double applyAsDouble(double[] values) {
            return values[0] - values[1];
        }
    }

    /** A host function that refers to expressions which call it. */
    @SuppressWarnings("serial")
    static final class Owner implements ToDoubleFunction<double[]>, Serializable {
        final Set<Expression> formulas = new HashSet<>();

        @Override
        public double applyAsDouble(double[] values) {
            return values[0] * formulas.size();
        }
    }

    static byte[] write(Object value) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream stream = new ObjectOutputStream(bytes)) {
            stream.writeObject(value);
        }
        return bytes.toByteArray();
    }

    private static Object read(byte[] bytes) throws IOException, ClassNotFoundException {
        return new ObjectInputStream(new ByteArrayInputStream(bytes)).readObject();
    }

    static Object[] samples() {
        Compiler compiler = new Compiler();
        compiler.define("net", (DoubleUnaryOperator) new Net(2));
        compiler.define("less", 2, new Net(0));
        compiler.define("f(a) = less(net(a), 1)");
        Expression plain = Expression.parse("2 * x + y");
        Expression withHosts = compiler.parse("f(x) + 1");
        return new Object[] {plain, withHosts, withHosts.toUnaryOperator("x"), plain.toBinaryOperator("y", "x"),
            plain.toFunction("x", "y")};
    }

    @SuppressWarnings("unchecked")
    private static void checkSamples(Object[] samples) {
        assertEquals(Expression.parse("2x+y"), samples[0]);
        assertEquals(5, ((Expression) samples[1]).evaluate(Map.of("x", 10)), 0);
        assertEquals(5, ((DoubleUnaryOperator) samples[2]).applyAsDouble(10), 0);
        assertEquals(21, ((DoubleBinaryOperator) samples[3]).applyAsDouble(1, 10), 0);
        assertEquals(12, ((ToDoubleFunction<double[]>) samples[4]).applyAsDouble(new double[] {1, 10}), 0);
    }

    @Test
    public void expressionsAndTheirFunctionsSerialize() throws Exception {
        checkSamples(samples());
        checkSamples((Object[]) read(write(samples())));
    }

    @Test
    public void whatVersionOneStoredStillOpens() throws Exception {
        checkSamples((Object[]) read(Files.readAllBytes(Path.of("tests/data/stored/expressions-1.ser"))));
    }

    @Test
    public void whatVersionTwoStoredStillOpens() throws Exception {
        checkSamples((Object[]) read(Files.readAllBytes(Path.of("tests/data/stored/expressions-2.ser"))));
    }

    /** Stored samples name this class. */
    record Joiner(String separator) implements Function<Object[], Object>, Serializable {
        @Override
        public Object apply(Object[] parts) {
            return Arrays.stream(parts).map(String::valueOf).collect(Collectors.joining(separator));
        }
    }

    static Object[] samplesOnValues() {
        Compiler compiler = new Compiler();
        compiler.defineValues("glue", -1, new Joiner("-"));
        compiler.defineValues("pair", 2, new Joiner("/"));
        compiler.define("label(item) = glue(upper(item.sku), pair('é', item.price))");
        Compiler money = Compiler.decimal();
        money.define("gross(net) = round(net * 1.19, 2)");
        return new Object[] {Expression.parse("country in ['DE', 'FR'] and (order.coupon ?? 0) < 5"),
            compiler.parse("map(i in items, label(i))"), money.parse("gross(price) + 1/3"),
            Expression.parse("cot(x) + len('ab')").toUnaryOperator("x")};
    }

    private static void checkSamplesOnValues(Object[] samples) {
        assertTrue(((Expression) samples[0]).test(Map.of("country", "FR", "order", Map.of())));
        assertEquals(List.of("PEN-é/2.5"),
                ((Expression) samples[1]).value(Map.of("items", List.of(Map.of("sku", "pen", "price", 2.5)))));
        assertEquals(new BigDecimal("3.313333333333333333333333333333333"),
                ((Expression) samples[2]).value(Map.of("price", new BigDecimal("2.50"))));
        assertEquals(1 / Math.tan(1) + 2, ((DoubleUnaryOperator) samples[3]).applyAsDouble(1), 1e-15);
    }

    @Test
    public void expressionsOnValuesAndDecimalsSerialize() throws Exception {
        checkSamplesOnValues((Object[]) read(write(samplesOnValues())));
    }

    @Test
    public void whatVersionThreeStoredStillOpens() throws Exception {
        checkSamplesOnValues((Object[]) read(Files.readAllBytes(Path.of("tests/data/stored/expressions-3.ser"))));
    }

    @Test
    public void aStreamThatMisstatesTheKindOfAHostFunctionIsRefused() throws IOException {
        String stream = new String(write(samplesOnValues()), StandardCharsets.ISO_8859_1);
        assertTrue(stream.contains("pair 2 values"));
        for (String lie : List.of("pair 00000002", "pair 3 values")) {
            byte[] damaged = stream.replace("pair 2 values", lie).getBytes(StandardCharsets.ISO_8859_1);
            assertThrows(lie, InvalidObjectException.class, () -> read(damaged));
        }
    }

    @Test
    public void simplifyFillsInValuesOfAnyKindAndTouchesNoOthers() {
        Expression rule = Expression.parse("country in allowed ? order.total * rate : gap ?? 0");
        Map<String, Object> known = new HashMap<>(Map.of("allowed", List.of("DE"), "order", Map.of("total", 10),
                "rate", 2, "unused", new Object()));
        known.put("gap", null);
        known.put("self", known);
        Expression simple = rule.simplify(known);
        assertEquals(List.of("country"), simple.variables());
        assertEquals(20, Expression.parse(simple.toString()).evaluate(Map.of("country", "DE")), 0);
        assertEquals(0, simple.evaluate(Map.of("country", "US")), 0);
        assertEquals("!type", Cases.spelled(() -> rule.simplify(Map.of("allowed", new Object())).toString()));
        assertEquals(new BigDecimal("1234567890123456790"),
                Compiler.decimal().parse("n + 1").simplify(Map.of("n", 1234567890123456789L)).value(Map.of()));
    }

    @Test
    public void variablesAndCheckKnowFieldsAndKinds() {
        Expression rule = Expression.parse("order.total > 5 and true");
        assertEquals(List.of("order.total"), rule.variables());
        assertEquals(List.of(), rule.check(Set.of("order")));
        assertEquals(JevalException.Kind.TYPE, Expression.parse("'a' - 1").check(Set.of()).get(0).kind());
    }

    @Test
    public void aHostFunctionThatIsNeverReachedNeedNotSerialize() throws Exception {
        Compiler compiler = new Compiler();
        compiler.define("plain", (double x) -> x);
        compiler.define("net", (DoubleUnaryOperator) new Net(2));
        compiler.define("f(x) = net(x) + 1; g(x) = plain(x)");
        assertEquals(4, ((Expression) read(write(compiler.parse("f(6)")))).evaluate(Map.of()), 0);
        assertThrows(NotSerializableException.class, () -> write(compiler.parse("g(6)")));
    }

    @Test
    public void aHostFunctionKeepsItsReferencesToExpressions() throws Exception {
        Owner owner = new Owner();
        Compiler compiler = new Compiler();
        compiler.define("scale", 1, owner);
        Expression root = compiler.parse("scale(3)");
        owner.formulas.addAll(List.of(root, compiler.parse("scale(4)")));

        Object[] copies = (Object[]) read(write(new Object[] {root, owner}));
        Set<Expression> formulas = ((Owner) copies[1]).formulas;
        assertTrue(formulas.contains(copies[0]) && formulas.stream().anyMatch(formula -> formula == copies[0]));
        assertEquals(6 + 8, formulas.stream().mapToDouble(formula -> formula.evaluate(Map.of())).sum(), 0);
    }

    @Test
    public void aDamagedStreamIsRefused() throws IOException {
        String stream = new String(write(samples()), StandardCharsets.ISO_8859_1);
        for (String[] edit : new String[][] {
            {"2 * x + y", "2 * x + ("}, {"expression 3", "expression 9"}, {"host net 1", "host net 2"},
            {"2 * x + y", "2 * x + q"}}) {
            byte[] damaged = stream.replace(edit[0], edit[1]).getBytes(StandardCharsets.ISO_8859_1);
            assertThrows(edit[1], InvalidObjectException.class, () -> read(damaged));
        }
        Compiler compiler = new Compiler();
        compiler.define("plain", (double x) -> x);
        assertThrows(NotSerializableException.class, () -> write(compiler.parse("plain(1)")));
        assertTrue(write(compiler.parse("1")).length > 0);
    }

    @Test
    public void equalityIsOfTreesAndDefinitions() {
        assertEquals(Expression.parse("2x²").hashCode(), Expression.parse("(2)*x^2.0").hashCode());
        assertEquals(Expression.parse("2x²"), Expression.parse("(2)*x^2.0"));
        assertNotEquals(Expression.parse("x+1"), Expression.parse("1+x"));
        Compiler compiler = new Compiler();
        compiler.define("f(x) = 1");
        Expression before = compiler.parse("f(2)");
        compiler.define("f(x) = 2");
        assertNotEquals(before, compiler.parse("f(2)"));
    }

    @Test
    public void checkFindsEveryUnknownVariable() {
        String text = "数 + prise * qty + pi";
        List<JevalException> errors = Expression.parse(text).check(Set.of("price", "qty"));
        assertEquals(List.of("数", "prise"), errors.stream().map(e -> text.substring(e.start(), e.end())).toList());
        assertTrue(errors.get(1).getMessage().contains("did you mean `price`?"));
        assertThrows(JevalException.class, () -> Expression.parse("A").evaluate(Map.of()));
        assertThrows(JevalException.class, () -> Expression.parse("x + y").toUnaryOperator("x"));
    }

    @Test
    public void functionsAreKernelsThatThreadsShare() {
        DoubleUnaryOperator function = Expression.parse("sum(k in 1..x, k) + 0pi").toUnaryOperator("x");
        assertTrue(function.getClass().isHidden());
        assertTrue(IntStream.range(0, 3000).parallel().allMatch(n -> function.applyAsDouble(n) == n * (n + 1) / 2));
        for (int terms : new int[] {1, 9000}) {
            Expression sum = Expression.parse("y" + "+x".repeat(terms));
            assertEquals(1 + 2 * terms, sum.toBinaryOperator("x", "y").applyAsDouble(2, 1), 0);
            ToDoubleFunction<double[]> onArrays = sum.toFunction("y", "unused", "x");
            assertEquals(1 + 2 * terms, onArrays.applyAsDouble(new double[] {1, 0, 2}), 0);
            assertThrows(IllegalArgumentException.class, () -> onArrays.applyAsDouble(new double[2]));
        }
        assertThrows(IllegalArgumentException.class, () -> Expression.parse("x").toBinaryOperator("x", "x"));
    }

    @Test
    public void aSubstituteBringsItsHostFunctions() {
        Compiler compiler = new Compiler();
        compiler.define("half", (double x) -> x / 2);
        Expression joined = Expression.parse("y^2").substitute("y", compiler.parse("half(x)"));
        assertEquals(9, joined.evaluate(Map.of("x", 6)), 0);
        assertEquals(1, joined.substitute("x", "half(4)").evaluate(Map.of()), 0);
    }
}
