package Jeval;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotNull;
import static org.junit.Assert.assertTrue;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.Test;

/** A rule gives the same result and the same error in the interpreter, as a kernel, on columns and in a VM. */
public class RuleEnginesTest {
    private static final int RULES = 600;
    private static final int ROWS = 12;
    private static final int AMOUNTS = 3_000;
    private static final String TOTAL = "does not combine the rows";

    private static final String[] NUMBERS = {"x", "y", "n", "flag", "0", "2", "0.5", "null", "true", "pi", "(t == 'a')",
        "('b' != u)", "(t in ['a', 'bc'])", "(x in [1, null])", "(t == u)", "(t < u)", "(x == y)", "(t == null)",
        "len(t ?? '')", "(absent ?? 3)", "(u != null and startsWith(upper(u), 'B'))", "endsWith(lower(t ?? 'A'), 'a')",
        "contains(t ?? '', 'b')", "x[2]", "(n)[x]", "indexOf(u ?? '', 'c')", "sum(k in 1..n, k * x)", "any",
        "count(k in 1..n, k > y)"};
    private static final String[] PARTS = {"item.price", "(item.none ?? 1)", "(item != null)", "len(items ?? [])",
        "sum(i in items, i.price * i.qty)", "any(i in items, i.name == t)", "max(i in items, i.qty)", "items[0].qty",
        "(items[n].price ?? 0)", "items[-1]['qty']", "(t in tags)", "sum(xs)", "xs[0]", "(xs == [1, 2])",
        "count(c in u, c == 'b')", "({a: 1, b: 2}[t ?? 'a'] ?? 9)", "(item == items[0])", "item.prize"};
    private static final String[] TEXTS = {"t", "u", "'z'", "(t ?? 'none')", "(t + u)", "(u + n)", "str(x)", "(t || u)",
        "upper(u ?? '')", "(t & '-' & n)", "(u ?? 'xy')[0]", "ifs(x > 1, 'gold', flag, 'silver')"};
    private static final String[] OPERATORS = {"+", "+", "*", "-", "/", "==", "!=", "<", ">=", "and", "or", "||", "??",
        "&", "^"};

    enum Letter { a, b }

    record Item(String name, double price, Integer qty) {}

    record Row(Object x, Double y, int n, boolean flag, Object t, String u, Object any, Item item, List<Item> items,
            Object tags, Object xs) {
        Map<String, Object> asMap(boolean isFlat) {
            Map<String, Object> map = new HashMap<>();
            ClassFields.of(Row.class).forEach((name, getter) -> map.put(name, ClassFields.read(getter, this)));
            if (isFlat) {
                map.keySet().removeAll(List.of("item", "items", "tags", "xs"));
            }
            return map;
        }
    }

    private final Random random = new Random(14);
    private boolean isDecimal;
    private int kernelRuns;
    private int surprises;

    @SafeVarargs
    private <T> T pick(T... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private String formula(int depth, boolean isFlat) {
        int choice = random.nextInt(depth == 0 ? 9 : 24);
        if (choice < 9) {
            return pick(choice == 0 ? TEXTS : choice < 4 && !isFlat ? PARTS : NUMBERS);
        }
        String a = formula(depth - 1, isFlat);
        String b = formula(depth - 1, isFlat);
        return switch (choice) {
            case 9, 10 -> "(" + a + " ? " + b + " : " + formula(depth - 1, isFlat) + ")";
            case 11 -> "(" + a + " ? " + pick(TEXTS) + " : " + pick(TEXTS) + ")";
            case 12 -> pick("max", "min", "sum", "avg", "round") + "(" + a + ", " + b + ")";
            case 13 -> pick("not ", "-", "+", "abs", "sin") + "(" + a + ")";
            default -> "(" + a + " " + pick(OPERATORS) + " " + b + ")";
        };
    }

    /** Some of these compute a value that nothing uses, whose error must show all the same. */
    private String script(boolean isFlat) {
        String template = pick("v = @; @", "v = @; v + @", "v = @; if (@) { v = @ }; v", "x = @; @", "f(v) = @; f(@)",
                "v = 0; for k in 1..n { v += @ }; v", "with @ as v { v } else { @ }", "if @ as v { v } else { @ }",
                "v = " + pick("num(t)", "upper(u)", "t.p", "u[1]", "lower(any)") + "; @");
        return Pattern.compile("@").matcher(template)
                .replaceAll(hole -> Matcher.quoteReplacement(formula(random.nextInt(2), isFlat)));
    }

    private Item item() {
        return new Item(pick("a", "bc", null), pick(1.5, 20.0), pick(0, 3, 1000, null));
    }

    private Row row() {
        Object x = this.<Object>pick(0, 1L, 2.5, 2.5f, -0.0, Double.NaN, null, Optional.of(2), true);
        Object t = this.<Object>pick("a", "b", "bc", "", null, Letter.a, 'b', Optional.empty(), "\uFF5E");
        Object tags = this.<Object>pick(List.of("a", "c"), new LinkedHashSet<>(List.of(Letter.b)), new String[] {""});
        Object xs = this.<Object>pick(new double[] {1, 2}, List.of(1, 2L), Arrays.asList(4, null), 3);
        List<Item> items = pick(List.of(), List.of(item()), new ArrayList<>(Arrays.asList(item(), item(), null)), null);
        if (isDecimal && random.nextInt(4) > 0) {
            x = new BigDecimal(pick("19.99", "0.10", "-2.5", "3", "1e3", "0.075", "1e-400", "1.0000000000000000001"));
            xs = this.<Object>pick(List.of(0.1, x), List.of(Long.MAX_VALUE), List.of(0.1f), new Object[] {x}, xs);
        }
        return new Row(x, pick(1.0, 2.5, Double.NaN, null), random.nextInt(4), random.nextBoolean(), t,
                pick("a", "bc", "B", "straße", "😀", null), this.<Object>pick(1, 2, 3, "a"),
                pick(item(), item(), null), items, tags, xs);
    }

    private static String outcome(Callable<?> run) throws Exception {
        try {
            Object result = run.call();
            if (result instanceof BigDecimal) {
                return "the decimal " + result;
            }
            return result instanceof String ? '"' + (String) result + '"' : String.valueOf(result);
        } catch (JevalException error) {
            return error.getMessage();
        }
    }

    /** Where a result of the wrong kind is reported depends on the reading. */
    private static String withoutPlace(String outcome) {
        return outcome.contains("a number is wanted") ? outcome.lines().findFirst().orElseThrow() : outcome;
    }

    @Test
    public void everyEngineAgrees() throws Exception {
        compareRules();
        assertTrue(surprises + " of " + kernelRuns, kernelRuns > RULES * ROWS && surprises < kernelRuns / 8);
    }

    @Test
    public void aDecimalKernelAgreesWithTheInterpreter() throws Exception {
        isDecimal = true;
        compareRules();
        assertTrue(surprises + " of " + kernelRuns, kernelRuns > RULES * ROWS / 2 && surprises < kernelRuns / 2);
    }

    @Test
    public void aDecimalKernelComputesWhatTheInterpreterDoes() throws Exception {
        isDecimal = true;
        String[] sources = {"a + b", "a - b", "a * b", "a / b", "a * b / b", "round(a * b, 2)", "a % b", "-a"};
        for (String source : sources) {
            List<Map<String, BigDecimal>> rows = new ArrayList<>();
            while (rows.size() < AMOUNTS) {
                rows.add(Map.of("a", amount(), "b", amount()));
            }
            compareKernels(source, rows, row -> row);
        }
        assertTrue(surprises + " of " + kernelRuns, kernelRuns > AMOUNTS && surprises < kernelRuns / 2);
    }

    /** Mostly short, and sometimes at the edge of what a double spells. */
    private BigDecimal amount() {
        long bound = BigDecimal.TEN.pow(pick(1, 2, 3, 4, 4, 7, 8, 14, 15, 16)).longValue();
        long units = pick(random.nextLong(bound), random.nextLong(bound), bound - 1, bound / 2, bound / 4);
        return BigDecimal.valueOf(pick(units, -units), pick(0, 1, 2, 2, 3, 4, 7, 8, 9));
    }

    private void compareRules() throws Exception {
        for (int count = 0; count < RULES; count++) {
            boolean isFlat = count % 2 == 0;
            String source = count % 3 == 0 ? script(isFlat) : formula(random.nextInt(4), isFlat);
            if (compiler().check(source, ClassFields.of(Row.class).keySet()).stream()
                    .anyMatch(error -> error.kind() == JevalException.Kind.SYNTAX)) {
                continue;
            }
            List<Row> rows = new ArrayList<>();
            while (rows.size() < ROWS) {
                rows.add(row());
            }
            compareKernels(source, rows, row -> row);
            compareKernels(source, rows, row -> row.asMap(false));
            if (!isDecimal) {
                compareWithVm(source, rows, isFlat);
            }
        }
    }

    private <T> void compareKernels(String source, List<T> rows, Function<T, Object> form) throws Exception {
        Rule hot = rule(source);
        for (T row : rows) {
            Object data = form.apply(row);
            if (hot.kernelFor(data) == null) {
                RuleLinker.link(hot, data, data instanceof Map);
            }
            RuleData cold = new RuleData(hot, data);
            String value = outcome(() -> cold.value(new Object[0]));
            String number = outcome(() -> cold.number(new Object[0], null));
            String truth = outcome(() -> Math.abs(cold.number(new Object[0], null)) > 0);
            String what = source + " on " + row;
            assertEquals(what, value, outcome(() -> hot.value(data)));
            assertEquals(what, number, outcome(() -> hot.number(data)));
            assertEquals(what, truth, outcome(() -> hot.test(data)));
            if (hot.kernelFor(data) != null && !value.contains(" error: ")) {
                kernelRuns++;
                surprises += isSurprised(hot.kernelFor(data), data) ? 1 : 0;
            }
        }
    }

    private Compiler compiler() {
        return isDecimal ? Compiler.decimal() : new Compiler();
    }

    private Rule rule(String source) {
        return Rule.of(Program.of(compiler().compiler(source)));
    }

    static boolean isSurprised(Expression rule, Object data) {
        assertNotNull(rule + " has no kernel", rule.rule().kernelFor(data));
        return isSurprised(rule.rule().kernelFor(data), data);
    }

    private static boolean isSurprised(RuleKernel kernel, Object data) {
        try {
            kernel.value(data);
            return false;
        } catch (Throwable thrown) {
            assertEquals(RuleValues.SURPRISE, thrown);
            return true;
        }
    }

    private void compareWithVm(String source, List<Row> rows, boolean isFlat) throws Exception {
        Rule rule = rule(source);
        Command[] codes = new Compiler().compiler(source);
        Map<String, List<Object>> columns = new HashMap<>();
        List<String> results = new ArrayList<>();
        String firstError = null;
        VM vm = new VM();
        for (Row row : rows) {
            vm.clear();
            Map<String, Object> map = row.asMap(isFlat);
            map.forEach(vm::setValue);
            map.forEach((name, cell) -> columns.computeIfAbsent(name, key -> new ArrayList<>()).add(cell));
            String expected = withoutPlace(outcome(() -> vm.run(codes)));
            assertEquals(source + " on " + row, expected, withoutPlace(outcome(() -> rule.number(map))));
            assertEquals(source + " on " + row, expected, withoutPlace(outcome(() -> rule.number(row))));
            if (isFlat) {
                Map<String, Object[]> alone = new HashMap<>();
                map.forEach((name, cell) -> alone.put(name, new Object[] {cell}));
                vm.clear();
                String actual = withoutPlace(outcome(() -> vm.runRows(codes, alone)[0]));
                assertEquals(source + " on " + row, expected, actual.contains(TOTAL) ? expected : actual);
            }
            results.add(expected);
            firstError = firstError == null && expected.contains(" error: ") ? expected : firstError;
        }
        vm.clear();
        String actual = withoutPlace(outcome(() -> Arrays.stream(vm.runRows(codes, columns)).boxed().toList()));
        if (!actual.contains(TOTAL)) {
            assertEquals(source + " on " + rows, firstError != null ? firstError : results.toString(), actual);
        }
    }
}
