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
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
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
            {"2 * x + y", "2 * x + ("}, {"expression 1", "expression 9"}, {"host net 1", "host net 2"},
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
