package Jeval;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import Jeval.JevalException.Kind;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.UndeclaredThrowableException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.AbstractCollection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.Test;

/** Rules on the caller's maps, records and beans. */
public class RulesTest {
    /** Enough for a rule to get its kernel. */
    static final int MANY_RUNS = 2_100;
    private static final String RULE =
            "(country == 'DE' || country == 'FR') && tier != 'none' && price*qty > 100 ? price*qty*0.9 : price*qty";

    enum Tier { none, gold }

    private record Order(String country, Tier tier, double price, int qty) {}

    /** Notes each getter that runs. Its lines refer back to it. */
    public static class Invoice {
        public final LocalDate due = LocalDate.of(2030, 1, 31);
        final List<String> read = new ArrayList<>();

        public boolean isPaid() {
            read.add("paid");
            return false;
        }

        public double getRefund() {
            throw new IllegalStateException("not paid");
        }

        public double getArchived() throws IOException {
            throw new IOException("no archive");
        }

        public List<Line> getLines() {
            read.add("lines");
            return List.of(new Line(this, 2), new Line(this, 3));
        }

        public Class<?> getType() {
            return getClass();
        }

        public Object getFile() {
            return new File("invoice");
        }

        public double cancel() {
            throw new AssertionError("this is no getter");
        }
    }

    record Line(Invoice invoice, double amount) {}

    /** Checks a rule before and after it has a kernel, which it gets on {@code sample}. */
    static void coldAndHot(String source, Object sample, Consumer<Expression> check) {
        Expression rule = Expression.parse(source);
        check.accept(rule);
        IntStream.range(0, MANY_RUNS).forEach(run -> rule.value(sample));
        assertFalse(source, RuleEnginesTest.isSurprised(rule, sample));
        check.accept(rule);
    }

    static JevalException assertFails(Kind kind, String words, Runnable run) {
        JevalException error = assertThrows(JevalException.class, run::run);
        assertEquals(error.getMessage(), kind, error.kind());
        assertTrue(error.getMessage(), error.getMessage().contains(words));
        return error;
    }

    @Test
    public void aRuleTakesMapsAndRecords() {
        Order order = new Order("FR", Tier.gold, 50, 4);
        Map<String, Object> map = new HashMap<>(Map.of("country", "FR", "tier", "gold", "price", 50L, "qty", 4));
        map.put("unread", map);
        for (Object sample : List.of(order, map)) {
            coldAndHot(RULE, sample, rule -> {
                assertEquals(180, rule.evaluate(order), 0);
                assertEquals(180.0, rule.value(map));
                assertEquals(200, rule.evaluate(new Order("DE", Tier.none, 50, 4)), 0);
                assertFalse(rule.test(new Order(null, null, 0, 4)));
                assertFails(Kind.NAME, "did you mean `tiers`?",
                        () -> rule.test(Map.of("country", "US", "tiers", "", "price", 1, "qty", 1)));
                assertFails(Kind.TYPE, "multiply",
                        () -> rule.test(Map.of("country", "US", "tier", "", "price", "1", "qty", "1")));
            });
        }
    }

    @Test
    public void resultsComeBackInEveryKind() {
        Map<String, Object> data = Map.of("n", 2, "names", new String[] {"a", "b"});
        coldAndHot("n > 1 ? 'gold' : null", data, rule -> {
            assertEquals("gold", rule.value(data));
            assertNull(rule.value(Map.of("n", 0)));
            assertTrue(Double.isNaN(rule.evaluate(Map.of("n", 0))));
            assertFails(Kind.TYPE, "a number is wanted", () -> rule.test(data));
        });
        coldAndHot("{n: n, names: names}", data,
                rule -> assertEquals(Map.of("n", 2.0, "names", List.of("a", "b")), rule.value(data)));
    }

    @Test
    public void onlyTheGettersThatAreReachedRun() {
        coldAndHot("paid ? refund : sum(line in lines, line.amount) + (due < '2031')", new Invoice(), rule -> {
            Invoice invoice = new Invoice();
            assertEquals(6, rule.evaluate(invoice), 0);
            assertEquals(List.of("paid", "lines"), invoice.read);
        });
    }

    @Test
    public void aGettersExceptionReachesTheCaller() {
        Map<String, Object> quiet = Map.of("which", 0, "invoice", new Invoice());
        coldAndHot("switch(which, 1, invoice.refund, 2, invoice.archived, 0)", quiet, rule -> {
            assertThrows(IllegalStateException.class, () -> rule.test(Map.of("which", 1, "invoice", new Invoice())));
            Throwable wrapped = assertThrows(UndeclaredThrowableException.class,
                    () -> rule.test(Map.of("which", 2, "invoice", new Invoice())));
            assertSame(IOException.class, wrapped.getCause().getClass());
        });
        assertEquals("not paid", Jeval2.value("try { refund } except host as e { e.message }", new Invoice()));
    }

    @Test
    public void noPathLeadsBeyondTheData() {
        Invoice invoice = new Invoice();
        Map<String, Kind> paths = Map.of("it.class", Kind.VALUE, "it.getClass", Kind.VALUE, "it.cancel", Kind.VALUE,
                "it['hash' + 'Code']", Kind.VALUE, "it.type.name", Kind.TYPE, "it.type.classLoader ?? 1", Kind.TYPE,
                "keys(it.type)", Kind.TYPE, "it.file.path", Kind.TYPE, "it.due.year", Kind.TYPE,
                "it.lines[0].invoice.type.module", Kind.TYPE);
        paths.forEach((path, kind) -> coldAndHot("go ? " + path + " : 0", Map.of("go", false, "it", invoice),
                rule -> assertFails(kind, "", () -> rule.value(Map.of("go", true, "it", invoice)))));
        coldAndHot("name ?? 1", invoice, rule -> {
            ClassLoader loader = getClass().getClassLoader();
            for (Object data : List.of(Invoice.class, loader, Thread.currentThread(), "", List.of())) {
                assertFails(Kind.TYPE, "", () -> rule.value(data));
            }
            assertThrows(NullPointerException.class, () -> rule.value(null));
        });
    }

    @Test
    public void onlyPiAndEHaveDefaults() {
        assertFails(Kind.NAME, "`X`", () -> Jeval2.evaluate("X + 1", Map.of()));
        coldAndHot("pi + e + (gap ?? 1) + true", Map.of(), rule -> {
            assertEquals(Math.PI + Math.E + 1 + 1, rule.evaluate(Map.of()), 0);
            assertEquals(10, rule.evaluate(Map.of("π", 1, "e", 2, "gap", 3, "true", 4)), 0);
        });
    }

    @Test
    public void theDataChoosesTheReading() {
        Map<String, Object> number = Map.of("x", 5);
        Map<String, Object> list = Map.of("x", List.of(7, 8, 9));
        for (Object sample : List.of(number, list)) {
            coldAndHot("x[2]", sample,
                    rule -> assertEquals(List.of(10.0, 9.0), List.of(rule.value(number), rule.value(list))));
        }
        Map<String, Object> flat = Map.of("a.b", 1);
        Map<String, Object> nested = Map.of("a", Map.of("b", 2), "a.b", 1);
        for (Object sample : List.of(flat, Map.of("a", Map.of()), Map.of())) {
            coldAndHot("a.b ?? 3", sample, rule -> assertEquals(List.of(1.0, 2.0, 3.0),
                    List.of(rule.value(flat), rule.value(nested), rule.value(Map.of()))));
        }
    }

    @Test
    public void keysMayBeOtherTexts() {
        coldAndHot("gold + 1", Map.of("gold", 0), rule -> {
            assertEquals(2, rule.evaluate(new EnumMap<>(Map.of(Tier.gold, 1))), 0);
            assertEquals(3, rule.evaluate(new TreeMap<>(Map.of(Tier.gold, 2))), 0);
            assertEquals(4, rule.evaluate(Map.of("ｇold", 3)), 0);
        });
    }

    @Test
    public void aKeyInAnotherSpellingIsNotTakenAsMissing() {
        enum Name { cot, price }

        coldAndHot("cot(1)", Map.of(), rule -> assertEquals(2, rule.evaluate(new EnumMap<>(Map.of(Name.cot, 2))), 0));
        Map<String, Object> decomposed = Map.of("e\u0301", 3, "e\u0300.x", 4);
        coldAndHot("(é ?? 0) + (è.x ?? 0)", Map.of(), rule -> assertEquals(7, rule.evaluate(decomposed), 0));
        assertEquals(4, Jeval2.evaluate("é(2)", Map.of("e\u0301", (DoubleUnaryOperator) x -> 2 * x)), 0);
        Map<Object, Object> mixed = new LinkedHashMap<>(Map.of("qty", 2));
        mixed.put(Name.price, 3);
        assertEquals(6, Jeval2.evaluate("price * qty", mixed), 0);
    }

    @Test
    public void aHostFunctionsNameErrorDoesNotStartTheRunAgain() {
        int[] calls = {0};
        DoubleUnaryOperator failing = x -> Jeval2.evaluate("missing", Map.of("calls", ++calls[0]));
        assertFails(Kind.NAME, "missing", () -> Jeval2.evaluate("f(1) + (x ?? 0)", Map.of("f", failing, "ｘ", 1)));
        assertEquals(1, calls[0]);
    }

    @Test
    public void aNumberIsNoRecordEvenInABranchThatIsNotTaken() {
        Map<String, Object> sample = Map.of("vip", true, "o", Map.of("total", 2));
        coldAndHot("vip or o.total > 1", sample,
                rule -> assertFails(Kind.NAME, "o.total", () -> rule.test(Map.of("vip", true, "o", 5))));
    }

    @Test
    public void halfOfASurrogatePairIsAnErrorOnlyWhereTheTextIsUsed() {
        for (Object half : List.of('\uD800', "\uD800", new StringBuilder("\uD800"))) {
            Map<String, Object> data = Map.of("a", half, "list", List.of(half));
            Map<String, Object> sample = Map.of("a", "b", "list", List.of());
            coldAndHot("(a == null) + count(i in list, 1)", sample, rule -> assertEquals(1, rule.evaluate(data), 0));
            for (String use : List.of("a", "len(a)", "a[0]", "count(c in a, 1)", "a ?? 1", "list[0] ?? 1")) {
                coldAndHot(use, sample, rule -> assertFails(Kind.VALUE, "surrogate", () -> rule.value(data)));
            }
        }
    }

    /** A collection with no index, which counts the elements that it has given. */
    private static final class Ones extends AbstractCollection<Integer> {
        private final int size;
        private long given;

        Ones(int size) {
            this.size = size;
        }

        @Override
        public Iterator<Integer> iterator() {
            return IntStream.range(0, size).peek(unused -> given++).mapToObj(unused -> 1).iterator();
        }

        @Override
        public int size() {
            return size;
        }
    }

    @Test
    public void aCollectionWithNoIndexIsCopiedAtMostOnceARun() {
        Map<String, Object> sample = Map.of("ones", List.of(1), "items", List.of());
        Map<String, Integer> copies = Map.of("len(ones) > 0", 0, "len(i.ones) > 0", 0, "ones[-1]", 1, "i.ones[0]", 1,
                "any(one in ones, one)", 1);
        copies.forEach((test, count) -> coldAndHot("count(i in items, " + test + ")", sample, rule -> {
            Ones ones = new Ones(5_000);
            List<?> items = Collections.nCopies(100, Map.of("ones", ones));
            assertEquals(100, rule.evaluate(Map.of("ones", ones, "items", items)), 0);
            assertEquals(test, count * 5_000, ones.given);
        }));
        Map<String, Object> huge = Map.of("ones", new Ones(Integer.MAX_VALUE));
        coldAndHot("len(ones)", sample, rule -> assertEquals(Integer.MAX_VALUE, rule.evaluate(huge), 0));
        coldAndHot("any(one in ones, one)", sample, rule -> assertFails(Kind.LIMIT, "memory", () -> rule.test(huge)));
    }

    @Test
    public void unusualTextsAndLongListsGiveTheSameHot() {
        coldAndHot("t == 'a'", Map.of("t", "b"), rule -> {
            assertFails(Kind.VALUE, "surrogate", () -> rule.test(Map.of("t", "\uD83D")));
            assertFalse(rule.test(Map.of("t", "a".repeat(10_000))));
        });
        coldAndHot("count(k in 1..n, k > 1)", Map.of("n", 3), rule -> {
            assertEquals(299_999, rule.evaluate(Map.of("n", 300_000)), 0);
            Thread.currentThread().interrupt();
            assertFails(Kind.LIMIT, "interrupted", () -> rule.test(Map.of("n", 1e15)));
            assertTrue(Thread.interrupted());
        });
    }

    @Test
    public void aMissAmongKeysThatAreNoTextsIsAnError() {
        for (String source : List.of("m[str(id)] ?? 0", "m.x ?? 0")) {
            coldAndHot(source, Map.of("id", 1, "m", Map.of()), rule -> {
                for (Map<?, ?> map : List.of(Map.of(1, 2), new TreeMap<>(Map.of(1, 2)))) {
                    assertFails(Kind.TYPE, "must be texts", () -> rule.value(Map.of("id", 1, "m", map)));
                }
                assertEquals(0, rule.evaluate(Map.of("id", 1, "m", Map.of(Tier.gold, 2))), 0);
            });
        }
        assertEquals(3, Jeval2.evaluate("x ?? 3", Map.of(1, 2)), 0);
    }

    @Test
    public void twoKeysOfTheSameTextAreAnError() {
        Map<Object, Object> twice = Map.of("gold", 1, Tier.gold, 2);
        assertFails(Kind.VALUE, "same text, `gold`", () -> new VM().setValue("m", twice));
        for (String source : List.of("m", "keys(m)")) {
            coldAndHot(source, Map.of("m", Map.of("none", 1, Tier.gold, 2)),
                    rule -> assertFails(Kind.VALUE, "same text, `gold`", () -> rule.value(Map.of("m", twice))));
        }
    }

    @Test
    public void aFunctionOfAnotherTypeIsATypeError() {
        Function<Double, Double> rate = x -> x;
        JevalException error = assertFails(Kind.TYPE, "`rate`", () -> Jeval2.evaluate("rate(2)", Map.of("rate", rate)));
        LoadingJvm.assertContains(error.getMessage(), "DoubleUnaryOperator", "Function<Object[], ?>");
        Function<Object[], Object> mistaken = values -> ((Object[]) values[0]).length;
        assertThrows(ClassCastException.class, () -> Jeval2.evaluate("f(2)", Map.of("f", mistaken)));
    }

    @Test
    public void anErrorAboutTheDataHasAReport() {
        String report = assertFails(Kind.TYPE, "x + 1", () -> Jeval2.value("x + 1", List.of(1))).getMessage();
        assertTrue(report, report.startsWith("type error: the data must be"));
        report = assertFails(Kind.VALUE, "price", () -> new VM().setValue("price", new BigDecimal("1e6145")))
                .getMessage();
        assertTrue(report, report.startsWith("value error: "));
    }

    @Test
    public void aTextRunsOnDataAndKeepsNoState() {
        String script = "net = price * qty; if (net > 100) { net -= 10 }; qty += 1; net + qty";
        for (int run = 0; run < MANY_RUNS; run++) {
            assertEquals(195, Jeval2.evaluate(script, new Order("DE", Tier.gold, 50, 4)), 0);
            assertEquals(run + 1.0, Jeval2.value("x + " + run, Map.of("x", 1)));
        }
        assertEquals(4, Jeval2.evaluate("twice(a) = 2a; twice(2)", Map.of()), 0);
        assertFails(Kind.NAME, "twice", () -> Jeval2.evaluate("twice(2)", Map.of()));
        assertFails(Kind.NAME, "net", () -> Jeval2.evaluate("net", Map.of()));
    }

    @Test
    public void theDataMayHaveFunctions() {
        record WithFunction(DoubleUnaryOperator f, double x) {}

        DoubleBinaryOperator minus = (a, b) -> a - b;
        Function<Object[], Object> joined = values -> Arrays.toString(values);
        assertEquals("[1.0, a]", Jeval2.value("list(minus(3, 2), 'a')", Map.of("list", joined, "minus", minus)));
        assertEquals(9, Jeval2.evaluate("f(x)", new WithFunction(x -> x * x, 3)), 0);
        assertEquals(-3, Jeval2.evaluate("f(x)", new WithFunction(x -> -x, 3)), 0);
        assertEquals(6, Jeval2.evaluate("f(x)", Map.of("f", 2, "x", 3)), 0);
        assertFails(Kind.ARITY, "", () -> Jeval2.evaluate("f(x)", Map.of("f", minus, "x", 3)));
        assertEquals(9, Jeval2.evaluate("3f", new WithFunction(x -> x * x, 0)), 0);
        assertEquals("[a]", Jeval2.value("'a'list", Map.of("list", joined)));
    }

    @Test
    public void noGetterRunsToSeeWhetherItGivesAFunction() {
        record Range<T>(double a, T max) {
            @Override
            public T max() {
                throw new IllegalStateException("there is no maximum");
            }
        }

        assertEquals(2, Jeval2.evaluate("max(a, 2)", new Range<>(1, 0)), 0);
    }

    @Test
    public void aHostFunctionRunsOnceARun() {
        Compiler compiler = new Compiler();
        int[] calls = {0};
        compiler.define("count", (double x) -> ++calls[0]);
        Expression rule = compiler.parse("count(1) + len(t)");
        IntStream.range(0, MANY_RUNS).forEach(run -> rule.evaluate(Map.of("t", "a")));
        assertFails(Kind.TYPE, "len", () -> rule.evaluate(Collections.singletonMap("t", null)));
        assertEquals(MANY_RUNS + 1, calls[0]);
    }

    @Test
    public void threadsShareARuleAsItGetsHot() {
        Expression rule = Expression.parse(RULE);
        IntStream.range(0, 8 * MANY_RUNS).parallel().forEach(qty -> {
            Object data = qty % 2 == 0 ? new Order("US", Tier.gold, 2, qty)
                    : Map.of("country", "US", "tier", "gold", "price", 2, "qty", qty);
            assertEquals(2.0 * qty, rule.evaluate(data), 0);
        });
    }

    @Test
    public void decimalsStayExact() {
        record Sale(BigDecimal price, long qty) {}

        Expression rule = Compiler.decimal().parse("price * qty + 0.1");
        Sale sale = new Sale(new BigDecimal("1.0000000000000000001"), 10_000_000_000_000_001L);
        BigDecimal expected = new BigDecimal("10000000000000001.1010000000000000").stripTrailingZeros();
        for (int run = 0; run < MANY_RUNS; run++) {
            assertEquals(expected, rule.value(sale));
        }
        assertEquals(expected, rule.value(Map.of("price", sale.price(), "qty", sale.qty())));
        Command[] isOdd = Compiler.decimal().compiler("n % 2 + (d > 1)");
        Map<String, Object> columns = Map.of("n", new long[] {sale.qty(), 2}, "d", List.of(sale.price(), 1));
        assertArrayEquals(new double[] {2, 0}, new VM().runRows(isOdd, columns), 0);
    }
}
