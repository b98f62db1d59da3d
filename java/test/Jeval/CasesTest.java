package Jeval;

import static Jeval.Cases.compile;
import static Jeval.Cases.onKernel;
import static Jeval.Cases.onNewThread;
import static Jeval.Cases.outcome;
import static Jeval.Cases.spelled;
import static Jeval.Cases.unescape;
import static Jeval.Cases.vmWith;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import com.google.gson.Gson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.script.ScriptEngine;
import javax.script.ScriptEngineManager;
import javax.script.ScriptException;
import org.junit.Test;

/** Every case, through every way that Java has to run it. */
public class CasesTest {
    private static final Gson JSON = new Gson();
    private static final ScriptEngineManager ENGINES = new ScriptEngineManager();

    @Test
    public void theLanguageCasesHold() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("tests/cases"))) {
            // DecimalsTest has the cases that need another compiler.
            check(files.filter(file -> !file.endsWith("decimals.tsv")).flatMap(file -> Cases.rows(file).stream())
                    .toList());
        }
    }

    @Test
    public void theCorpusHolds() {
        Path corpus = Path.of("../shared/corpus");
        assumeTrue("no corpus at " + corpus, Files.isDirectory(corpus));
        check(Cases.rows(corpus));
    }

    @Test
    public void theGoldenBitsAndCodeAreJavasToo() {
        for (String[] row : Cases.rows(Path.of("tests/data/golden.tsv"))) {
            String expected = outcome(() -> Double.longBitsToDouble(Long.parseUnsignedLong(row[0], 16)));
            Map<String, Double> variables = Cases.variables(row[1]);
            assertEquals(unescape(row[3]), Jeval2.encode(compile(unescape(row[2]))));
            assertEquals(row[2], expected, outcome(() -> vmWith(variables).run(Jeval2.decode(unescape(row[3])))));
            assertEquals(row[2], expected, outcome(() -> vmWith(variables).run(onKernel(compile(unescape(row[2]))))));
        }
    }

    private static void check(List<String[]> rows) {
        assertFalse(rows.isEmpty());
        List<String> failures = new ArrayList<>();
        for (String[] row : rows) {
            failures.addAll(onNewThread(() -> new Case(row[0], variables(row[1]), unescape(row[2])).failures()));
        }
        assertTrue(String.join("\n", failures), failures.isEmpty());
    }

    @SuppressWarnings("unchecked")
    private static Map<String, ?> variables(String field) {
        return field.startsWith("{") ? JSON.fromJson(field, Map.class) : Cases.variables(field);
    }

    private record Case(String expected, Map<String, ?> variables, String source) {
        List<String> failures() {
            String interpreted = spelled(() -> vm().runValue(compile(source)));
            if (!holds(interpreted)) {
                return List.of(source + " gave " + interpreted + ", not " + expected);
            }
            List<String> failures = new ArrayList<>();
            valueWays().forEach((way, run) -> compare(way, interpreted, spelled(run), failures));
            String number = interpreted.equals("null") ? "NaN" : isOfOtherKind(interpreted) ? "!type" : interpreted;
            numberWays().forEach((way, run) -> compare(way, number, spelled(run), failures));
            return failures;
        }

        private void compare(String way, String wanted, String found, List<String> failures) {
            // The machine code of a text such as `a + b` is for numbers, and must refuse other kinds.
            boolean isRefused = way.startsWith("decoded") && found.equals("!type")
                    && !variables.values().stream().allMatch(Double.class::isInstance)
                    && Jeval2.encode(compile(source)).matches("(?s).*\\.(initVar|indexed) .*");
            if (!found.equals(wanted) && !isRefused) {
                failures.add(source + " (" + way + ") gave " + found + ", not " + wanted);
            }
        }

        private Map<String, Supplier<Object>> valueWays() {
            Map<String, Supplier<Object>> ways = new LinkedHashMap<>();
            ways.put("hot", () -> vm().runValue(hot(compile(source))));
            ways.put("decoded", () -> vm().runValue(decoded()));
            ways.put("decoded and hot", () -> vm().runValue(hot(decoded())));
            ways.put("calculator", this::calculated);
            ways.put("script engine", this::evaluatedAsScript);
            return ways;
        }

        private Map<String, Supplier<Object>> numberWays() {
            Map<String, Supplier<Object>> ways = new LinkedHashMap<>();
            ways.put("run", () -> vm().run(compile(source)));
            ways.put("run when hot", () -> vm().run(hot(compile(source))));
            ways.put("columns", this::onColumns);
            return ways;
        }

        private VM vm() {
            VM vm = new VM();
            variables.forEach(vm::setValue);
            return vm;
        }

        private Command[] decoded() {
            return Jeval2.decode(Jeval2.encode(compile(source)));
        }

        /** With the numbers as columns, and the other variables in the VM. */
        private double onColumns() {
            VM vm = new VM();
            Map<String, double[]> columns = new HashMap<>();
            variables.forEach((name, value) -> {
                if (value instanceof Double number) {
                    columns.put(name, new double[] {number});
                } else {
                    vm.setValue(name, value);
                }
            });
            return vm.runAll(compile(source), columns, new double[1])[0];
        }

        /** Only a script can give the calculator a variable. Its name is plain if it can be, as a host's is. */
        private Object calculated() {
            for (String name : variables.keySet()) {
                VM vm = new VM();
                vm.setValue("v", variables.get(name));
                Object text = ((String) vm.runValue(compile("str([v,])"))) + "[0]";
                if (variables.get(name) instanceof Double number) {
                    text = Expression.parse("v").substitute("v", number);
                }
                boolean isPlain = name.matches("[\\p{L}_][\\p{L}\\d_]*") && !name.equals("if");
                Jeval2.jeval((isPlain ? name : "`" + name + "`") + " = " + text + "; 0");
            }
            return Jeval2.value(source);
        }

        /** The engine has no presets, so it is given those of a VM. */
        private Object evaluatedAsScript() {
            ScriptEngine engine = ENGINES.getEngineByName("jeval");
            VM presets = new VM();
            for (String name : List.of("ans", "A", "B", "C", "D", "E", "F", "M", "X", "Y")) {
                engine.put(name, presets.getValue(name));
            }
            variables.forEach(engine::put);
            try {
                return engine.eval(source);
            } catch (ScriptException failed) {
                throw (JevalException) failed.getCause();
            }
        }

        private boolean holds(String outcome) {
            if (expected.startsWith("!") || outcome.startsWith("!")) {
                return expected.equals(outcome);
            }
            if (isOfOtherKind(expected) || isOfOtherKind(outcome)) {
                return spelled(() -> JSON.fromJson(expected, Object.class)).equals(outcome);
            }
            double value = Double.parseDouble(outcome);
            if (expected.startsWith("~")) {
                long near = Double.doubleToLongBits(Double.parseDouble(expected.substring(1)));
                return Math.abs(Double.doubleToLongBits(value) - near) <= 2;
            }
            String[] parts = expected.split("±");
            return parts.length == 2 ? Math.abs(value - Double.parseDouble(parts[0])) <= Double.parseDouble(parts[1])
                    : Double.compare(value, Double.parseDouble(expected)) == 0;
        }
    }

    private static boolean isOfOtherKind(String spelled) {
        return spelled.matches("(?s)null|[\"\\[{].*");
    }

    /** Gives the next run a kernel, if the reading that it takes can have one. */
    private static Command[] hot(Command[] codes) {
        Cases.heated(codes);
        return codes;
    }
}
