package Jeval;

import static Jeval.RulesTest.MANY_RUNS;
import static Jeval.RulesTest.coldAndHot;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.Test;

/** Which runs a rule's kernel leaves to the interpreter, which counts steps and notices an interrupt. */
public class RuleBudgetTest {
    @Test
    public void aKernelLeavesLongWorkOnValuesToTheInterpreter() {
        List<Integer> numbers = IntStream.range(0, 1_000).boxed().toList();
        Map<String, Object> small = Map.of("n", 1, "a", List.of(1), "s", "a", "p", "b", "o", Map.of("a", 1));
        Map<String, Object> large = Map.of("n", 6_000, "a", numbers, "s", "a".repeat(4_096),
                "p", "a".repeat(2_047) + "b", "o", Map.of("a", numbers));
        String literal = "'" + "b".repeat(4_000) + "'";
        for (String test : List.of("(a in a)", "(-k in a)", "contains(s, p)", "s > p", "len(s) < k - n", "o != o",
                "upper(s) == 'B'", "sum(a) < 0", "startsWith(" + literal + ", 'a' + k)")) {
            coldAndHot("count(k in 1..n, " + test + ")", small, rule -> {
                assertEquals(test, 0, rule.evaluate(large), 0);
                assertTrue(test, rule.rule().kernelFor(large) == null || RuleEnginesTest.isSurprised(rule, large));
            });
        }
    }

    @Test
    public void aKernelSearchesLargeValuesAndNoticesAnInterrupt() {
        List<Integer> numbers = IntStream.range(0, 500).boxed().toList();
        String piece = "a".repeat(2_047) + "b";
        Map<String, Object> data = Map.of("a", numbers, "both", List.of(1, numbers), "s", "aaa" + piece, "p", piece);
        Map<String, Object> small = Map.of("a", List.of(), "both", List.of(), "s", "", "p", "");
        Map.of("a in both", 1, "a in a", 0, "contains(s, p)", 1, "contains(p, s)", 0).forEach((source, expected) -> {
            Expression rule = Expression.parse(source);
            assertEquals(source, expected, rule.evaluate(data), 0);
            IntStream.range(0, MANY_RUNS).forEach(run -> rule.value(small));
            assertEquals(source, expected, rule.evaluate(data), 0);
            assertFalse(source, RuleEnginesTest.isSurprised(rule, data));
            Thread.currentThread().interrupt();
            boolean isSurprised = RuleEnginesTest.isSurprised(rule, data);
            assertTrue(source, Thread.interrupted() && isSurprised);
        });
    }

    @Test
    public void aKernelLeavesLongSearchesAndLongNumbersToTheInterpreter() {
        Map<Object, Object> letters = new HashMap<>();
        IntStream.range(0, 2_000).forEach(code -> letters.put((char) code, code));
        Map<String, Object> manyKeys = Map.of("m", letters, "x", 0);
        Map<String, Object> manyDigits = Map.of("m", Map.of("a", 96), "x", BigDecimal.ONE.setScale(5_000));
        for (Map<String, Object> data : List.of(manyKeys, manyDigits)) {
            coldAndHot("m.a - -x", Map.of("m", Map.of('a', 1), "x", BigDecimal.ONE), rule -> {
                assertEquals(97, rule.evaluate(data), 0);
                assertTrue(rule.rule().kernelFor(data) == null || RuleEnginesTest.isSurprised(rule, data));
            });
        }
    }
}
