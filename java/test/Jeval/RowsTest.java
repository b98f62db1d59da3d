package Jeval;

import static Jeval.RulesTest.assertFails;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertThrows;

import Jeval.JevalException.Kind;
import Jeval.RulesTest.Invoice;
import java.io.File;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.Test;

/** {@code runRows}: rules on columns of any kind. */
public class RowsTest {
    @Test
    public void rowsMayHoldAnyValues() {
        int rows = 70_000;
        VM vm = new VM();
        vm.setValue("home", "DE");
        Map<String, Object> columns = Map.of(
                "country", IntStream.range(0, rows).mapToObj(row -> row % 3 == 0 ? null : "DE").toArray(),
                "qty", IntStream.range(0, rows).toArray(), "big", new long[rows], "flag", new boolean[rows],
                "price", IntStream.range(0, rows).mapToObj(row -> row % 5 == 0 ? null : 0.5).toList(),
                "unread", new File[rows]);
        double[] expected = IntStream.range(0, rows)
                .mapToDouble(row -> row % 3 == 0 ? -1 : row % 5 == 0 ? row : row / 2.0).toArray();
        Command[] codes = new Compiler().compiler("country == home ? (price ?? 1) * qty + big + flag + X : -1");
        vm.setVar("X", 0);
        assertArrayEquals(expected, vm.runRows(codes, columns), 0);

        Command[] total = new Compiler().compiler("sum(line in invoice.lines, line.amount) + (home == 'DE') + sum(xs)");
        Map<String, Object> nested = Map.of("invoice", List.of(new Invoice()), "xs", new int[][] {{10, 20}});
        assertArrayEquals(new double[] {36}, vm.runRows(total, nested), 0);
    }

    @Test
    public void aSliceOfAColumnOfRecordsMayBeAllNull() {
        Object[] customers = new Object[(1 << 16) + 1];
        customers[0] = Map.of("age", 20);
        Command[] codes = new Compiler().compiler("customer != null and customer.age > 18");
        double[] expected = new double[customers.length];
        expected[0] = 1;
        assertArrayEquals(expected, new VM().runRows(codes, Map.of("customer", customers)), 0);
        assertArrayEquals(new double[2], new VM().runRows(codes, Map.of("customer", new Object[2])), 0);
    }

    @Test
    public void aTotalIsRefusedWhateverTheOrderOfTheRows() {
        VM vm = new VM();
        Command[] sum = new Compiler().compiler("sum(x)");
        assertArrayEquals(new double[] {1, 3}, vm.runRows(sum, Map.of("x", List.of(1, List.of(1, 2)))), 0);
        assertArrayEquals(new double[] {3, 1}, vm.runRows(sum, Map.of("x", List.of(List.of(1, 2), 1))), 0);
        for (String name : List.of("sum", "median", "stdev")) {
            Command[] codes = new Compiler().compiler(name + "(x)");
            assertFails(Kind.TYPE, "does not combine", () -> vm.runRows(codes, Map.of("x", Arrays.asList(null, 1, 2))));
        }
    }

    @Test
    public void rowsAreChecked() {
        VM vm = new VM();
        Function<String, Command[]> compile = new Compiler()::compiler;
        Map<String, Object> columns = Map.of("price", new double[] {1, 2}, "other", List.of("a", "b"));
        assertFails(Kind.TYPE, "does not combine", () -> vm.runRows(compile.apply("price / sum(price)"), columns));
        assertFails(Kind.NAME, "did you mean `other`?", () -> vm.runRows(compile.apply("othr"), columns));
        assertFails(Kind.TYPE, "a number is wanted", () -> vm.runRows(compile.apply("other"), columns));
        assertArrayEquals(new double[] {7, 7}, vm.runRows(compile.apply("7"), columns), 0);
        for (Map<String, ?> bad : List.<Map<String, ?>>of(Map.of(), Map.of("a", 1, "b", new int[1]),
                Map.of("a", new int[2], "b", List.of(1)))) {
            assertThrows(IllegalArgumentException.class, () -> vm.runRows(compile.apply("a"), bad));
        }
    }
}
