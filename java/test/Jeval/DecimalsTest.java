package Jeval;

import static Jeval.Cases.spelled;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.ToNumberPolicy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.junit.Test;

public class DecimalsTest {
    private static final MathContext DIGITS = MathContext.DECIMAL128;
    private static final Gson JSON = new GsonBuilder().setObjectToNumberStrategy(ToNumberPolicy.BIG_DECIMAL).create();

    private final Compiler money = Compiler.decimal();
    private final VM vm = new VM();

    @Test
    public void theCasesHoldCompiledAndDecoded() {
        List<String[]> rows = Cases.rows(Path.of("tests/cases/decimals.tsv"));
        assertFalse(rows.isEmpty());
        List<UnaryOperator<Command[]>> ways = List.of(codes -> codes, codes -> Cases.heated(codes).commands,
                codes -> Jeval2.decode(Jeval2.encode(codes)));
        for (String[] row : rows) {
            String expected = row[0].startsWith("!") ? row[0] : spelled(() -> exactly(row[0]));
            for (UnaryOperator<Command[]> way : ways) {
                VM own = new VM();
                variables(row[1]).forEach((name, value) -> own.setValue((String) name, value));
                assertEquals(row[2], expected,
                        spelled(() -> own.runValue(way.apply(Compiler.decimal().compiler(Cases.unescape(row[2]))))));
            }
        }
    }

    private static Map<?, ?> variables(String field) {
        if (field.startsWith("{")) {
            return (Map<?, ?>) exactly(field);
        }
        return Cases.variables(field);
    }

    /** What a JSON text should come back as. */
    private static Object exactly(String json) {
        return plain(JSON.fromJson(json, Object.class));
    }

    private static Object plain(Object value) {
        if (value instanceof BigDecimal decimal) {
            BigDecimal stripped = decimal.stripTrailingZeros();
            return stripped.scale() < 0 ? stripped.setScale(0) : stripped;
        }
        if (value instanceof Map<?, ?> map) {
            Map<Object, Object> fields = new LinkedHashMap<>();
            map.forEach((name, field) -> fields.put(name, plain(field)));
            return fields;
        }
        return value instanceof List<?> list ? list.stream().map(DecimalsTest::plain).toList() : value;
    }

    @Test
    public void arithmeticAgreesWithBigDecimal() {
        MathContext exact = new MathContext(200, RoundingMode.FLOOR);
        Map<String, BinaryOperator<BigDecimal>> operations = Map.of(
                "a + b", (a, b) -> a.add(b, DIGITS),
                "a - b", (a, b) -> a.subtract(b, DIGITS),
                "a * b", (a, b) -> a.multiply(b, DIGITS),
                "a / b", (a, b) -> a.divide(b, DIGITS),
                "a % b", (a, b) -> a.remainder(b).round(DIGITS),
                "a // b", (a, b) -> a.divide(b, 0, RoundingMode.FLOOR).round(DIGITS),
                "sqrt(abs(a))", (a, b) -> a.abs().sqrt(exact).round(DIGITS),
                "round(a, 2)", (a, b) -> a.setScale(2, RoundingMode.HALF_UP),
                "floor(a) + (a < b)", (a, b) -> a.setScale(0, RoundingMode.FLOOR)
                        .add(a.compareTo(b) < 0 ? BigDecimal.ONE : BigDecimal.ZERO, DIGITS),
                "sum([a, b, a])", (a, b) -> a.add(b, DIGITS).add(a, DIGITS));
        operations.forEach((source, operation) -> {
            Command[] codes = money.compiler(source);
            Random random = new Random(source.hashCode());
            for (int pair = 0; pair < 2_000; pair++) {
                BigDecimal a = randomDecimal(random);
                BigDecimal b = randomDecimal(random);
                vm.setValue("a", a);
                vm.setValue("b", b);
                assertEquals(source + " of " + a + " and " + b, plain(operation.apply(a, b)), vm.runValue(codes));
            }
        });
    }

    /** Not zero. Runs of nines, fives and zeros make carries and ties likely. */
    private static BigDecimal randomDecimal(Random random) {
        String alphabet = List.of("0123456789", "09", "05").get(random.nextInt(3));
        StringBuilder digits = new StringBuilder(random.nextBoolean() ? "-" : "").append(1 + random.nextInt(9));
        for (int count = random.nextInt(random.nextBoolean() ? 6 : 34); count > 0; count--) {
            digits.append(alphabet.charAt(random.nextInt(alphabet.length())));
        }
        return new BigDecimal(new BigInteger(digits.toString()), random.nextInt(random.nextBoolean() ? 6 : 50) - 3);
    }

    @Test
    public void aLongNumberIsExactToDecimalCodeAndTheNearestDoubleToOtherCode() {
        for (Number number : List.<Number>of(Long.MIN_VALUE, (1L << 60) + 1, BigInteger.TEN.pow(30).add(BigInteger.ONE),
                new BigDecimal("0.12345678901234567890"), new BigDecimal("1e-400"), new BigDecimal("5e3"))) {
            vm.setValue("n", number);
            vm.setValue("list", List.of(number));
            assertEquals(plain(new BigDecimal(number.toString())), vm.runValue(money.compiler("n")));
            assertEquals(1, vm.run(money.compiler("list[0] == n")), 0);
            assertEquals(number.doubleValue(), vm.getValue("n"));
            assertEquals(number.doubleValue(), vm.run(Cases.onKernel(Cases.compile("n"))), 0);
            vm.setVar("n", 0.1);
            assertEquals(new BigDecimal("0.1"), vm.runValue(money.compiler("n")));
        }
    }

    @Test
    public void aHugeNumberIsRoundedOrRefused() {
        vm.setValue("n", new BigDecimal(BigInteger.TEN.pow(100_000).subtract(BigInteger.ONE), 100_000));
        assertEquals(BigDecimal.ONE, vm.runValue(money.compiler("n")));
        vm.setValue("n", new BigDecimal(BigInteger.ONE, Integer.MAX_VALUE));
        assertEquals(BigDecimal.ZERO, vm.runValue(money.compiler("n")));
        assertEquals("!value", spelled(() -> {
            vm.setValue("n", new BigDecimal(BigInteger.TEN.pow(40), Integer.MIN_VALUE));
            return null;
        }));
    }

    @Test
    public void variablesAndHostFunctionsKeepTheirDigits() {
        List<Object> seen = new ArrayList<>();
        money.defineValues("third", 1, (Object[] a) -> {
            seen.add(a[0]);
            return BigDecimal.ONE.divide(new BigDecimal(3), DIGITS);
        });
        money.define("half", (double x) -> x / 2);
        vm.setValue("gaps", new double[] {Double.NaN, 0.1});
        assertEquals(exactly("[0.9999999999999999999999999999999999, 0.05]"),
                vm.runValue(new Compiler(money).compiler("total = 100; [3 third([0.1 + 0.2,]), half(0.1)]")));
        assertEquals(exactly("[[0.3]]"), seen);
        assertEquals("100", vm.getValue("total").toString());
        assertEquals(100, vm.getVar("total"), 0);
        assertEquals(Arrays.asList(null, new BigDecimal("0.1")), vm.runValue(money.compiler("gaps")));
    }

    @Test
    public void aKernelReplacesTheDecimalThatAVariableHeld() {
        Command[] assign = Cases.onKernel(Cases.compile("total = x + 1"));
        vm.setVar("x", 1);
        vm.run(assign);
        for (String before : List.of("9.99", "2", "2.00000000000000000001", "[0.1, 2]")) {
            vm.runValue(money.compiler("total = " + before));
            vm.run(Cases.heated(assign).commands);
            assertEquals(before, 2.0, vm.getValue("total"));
            assertEquals(before, new BigDecimal(2), vm.runValue(money.compiler("total")));
            vm.run(Cases.heated(assign).commands);
        }
        vm.run(money.compiler("total = 0.5"));
        vm.run(Cases.onKernel(Cases.compile("for k in 1..10 { total += 1 }")));
        assertEquals(10.5, vm.getValue("total"));
    }

    @Test
    public void aKernelReplacesTheDecimalThatItsHostFunctionSet() {
        Compiler compiler = new Compiler();
        compiler.define("meddle", (double x) -> vm.run(money.compiler("total = 9.99")) * 0);
        vm.run(Cases.onKernel(compiler.compiler("total = meddle(1) + 2")));
        assertEquals(2.0, vm.getValue("total"));
        assertEquals(new BigDecimal(2), vm.runValue(money.compiler("total")));
    }

    @Test
    public void whatDecimalCodeAssignsIsADecimalEvenIfItStaysTheSame() {
        vm.setValue("price", new BigDecimal("10.25"));
        vm.setValue("list", List.of(0.1));
        vm.setVar("rate", 2);
        vm.run(money.compiler("price = round(price, 2); list = list; rate"));
        assertEquals(exactly("[10.25, [0.1]]"), List.of(vm.getValue("price"), vm.getValue("list")));
        assertEquals(2.0, vm.getValue("rate"));
    }

    @Test
    public void decimalCodeReadsEachClassOfNumberByItsOwnDigits() {
        LongAdder adder = new LongAdder();
        adder.add((1L << 53) + 1);
        Map<Number, String> spellings = Map.of(19.99f, "19.99", 1.0e10f, "1e10", 33_554_448f, "33554450", 3f, "3",
                adder, "9007199254740993", new LongAccumulator(Long::sum, (1L << 53) + 1), "9007199254740993");
        spellings.forEach((number, spelling) -> {
            Compiler compiler = Compiler.decimal();
            compiler.defineValues("given", 0, (Object[] a) -> number);
            String same = "n == " + spelling + " and list[0] == n and given() == n";
            Map<String, Object> data = Map.of("n", number, "list", List.of(number));
            data.forEach(vm::setValue);
            assertEquals(spelling, 1, vm.run(compiler.compiler(same)), 0);
            assertEquals(spelling, 1, compiler.parse(same).evaluate(data), 0);
            assertEquals(spelling, 1, compiler.parse(same).simplify(data).evaluate(Map.of()), 0);
            assertEquals(spelling, 1, vm.runRows(compiler.compiler(same), Map.of("n", List.of(number)))[0], 0);
            assertEquals(List.of(number.doubleValue(), number.doubleValue()),
                    vm.runValue(Cases.compile("[n, list[0]]")));
        });
    }

    @Test
    public void otherCodeGetsTheNearestDoubleOnEveryEngine() {
        BigDecimal tie = new BigDecimal((1L << 53) + 1);
        BigInteger belowTie = BigInteger.TWO.pow(200).add(BigInteger.TWO.pow(147)).subtract(BigInteger.ONE);
        for (Number number : List.<Number>of(tie.add(new BigDecimal("1e-28")), tie.add(new BigDecimal("1e-2000")),
                tie.setScale(2_000), belowTie, belowTie.add(BigInteger.TWO), 0.1f, new BigDecimal("-1e7000"))) {
            double nearest = Double.parseDouble(number instanceof Float ? "0.10000000149011612" : number.toString());
            Map<String, Object> data = Map.of("n", number, "list", List.of(number));
            RulesTest.coldAndHot("[n, list[0], sum(list)]", data,
                    rule -> assertEquals(List.of(nearest, nearest, nearest), rule.value(data)));
            assertEquals(nearest, vm.runRows(Cases.compile("n"), Map.of("n", List.of(number)))[0], 0);
            assertEquals(nearest, Expression.parse("n").simplify(data).evaluate(Map.of()), 0);
            assertEquals("x", money.parse("x").simplify(data).toString());
            if (Double.isFinite(nearest)) {
                vm.setValue("n", number);
                assertEquals(nearest, vm.getVar("n"), 0);
            }
        }
    }
}
