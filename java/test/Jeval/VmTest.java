package Jeval;

import static Jeval.Cases.compile;
import static Jeval.Cases.onKernel;
import static Jeval.Cases.outcome;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.lang.reflect.Constructor;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.BeforeClass;
import org.junit.Test;

public class VmTest {
    private static final List<UnaryOperator<Command[]>> ENGINES = List.of(codes -> codes, Cases::onKernel);

    private final VM vm = new VM();

    /** Runs through all the stages, so that the other tests here go by the hot path. */
    @BeforeClass
    public static void openTheHotPath() {
        VM warming = new VM();
        Command[] codes = onKernel(compile("C"));
        for (int run = 0; run < 30_000; run++) {
            assertEquals(2, warming.run(codes), 0);
        }
        assertTrue(HotPath.isOpen());
    }

    @Test
    public void theMainJobKeepsItsSumAsItGetsHot() {
        Command[] codes = compile("sqrt((x+1)(x+2))");
        for (int pass = 0; pass < 30; pass++) {
            double sum = 0;
            for (int i = 1; i <= 10000; i++) {
                vm.setVar("x", i);
                sum += vm.run(codes);
            }
            assertEquals(5.001999893564133E7, sum, 0);
        }
    }

    @Test
    public void aNameIsFoundHoweverItIsSpelledOrStored() {
        vm.setVar("caf\u00e9", 1);
        vm.setVar("cafe\u0301", 2);
        vm.setVar(new String("Aa"), 3);
        vm.setVar("BB", 4);
        vm.setVar(new String("Aa"), 5);
        vm.setVar("π", 3);
        assertEquals(2543, vm.run(compile("1000café + 100Aa + 10BB + pi")), 0);
        assertEquals(2, vm.getVar("caf\u00e9"), 0);
        vm.setVar("a b", 6);
        assertEquals(6, vm.run(compile("`a b`")), 0);
        for (String bad : List.of("", "a`b", "x\n")) {
            assertThrows(bad, IllegalArgumentException.class, () -> vm.setVar(bad, 1));
        }
        assertEquals("!name", outcome(() -> vm.getVar("nope")));
    }

    @Test
    public void variablesSurviveTheFrameGrowingEvenInMidRun() {
        for (UnaryOperator<Command[]> engine : ENGINES) {
            VM growing = new VM();
            Compiler compiler = new Compiler();
            compiler.define("grow", (double count) -> {
                for (int index = 0; index < count; index++) {
                    growing.setVar("v" + index, index);
                }
                return growing.run(compile("w = v999; w"));
            });
            growing.setVar("x", 5);
            assertEquals(1004, growing.run(engine.apply(compiler.compiler("y = x; y += grow(1000); y"))), 0);
            assertEquals(1004 + 999 + 500, growing.getVar("y") + growing.getVar("w") + growing.getVar("v500"), 0);
        }
    }

    @Test
    public void variablesSurviveTheFrameGrowingForCodeThatNeverRuns() {
        for (int index = 0; index < 100; index++) {
            vm.setVar("x", -1);
            vm.run(compile("while (1) { break; never" + index + " }"));
            vm.setVar("x", index);
            assertEquals(index, vm.run(compile("x")), 0);
        }
    }

    @Test
    public void whatAHostFunctionSetsStaysUnlessTheRunAssignsIt() {
        Compiler compiler = new Compiler();
        compiler.define("set", (double value) -> {
            List.of("C", "D", "E").forEach(name -> vm.setVar(name, value));
            return 0;
        });
        for (UnaryOperator<Command[]> engine : ENGINES) {
            vm.run(compile("C = 2; D = 3; E = 4"));
            vm.run(engine.apply(compiler.compiler("if (A) { C += 1; D = 1 }; E = 4; set(9)")));
            assertEquals(994, vm.run(compile("100C + 10D + E")), 0);
        }
    }

    @Test
    public void anEditedArrayRunsAsItNowStands() {
        for (UnaryOperator<Command[]> engine : ENGINES) {
            for (String padding : List.of("", "+A".repeat(40), "+A".repeat(400))) {
                Command[] codes = engine.apply(compile("(A" + padding + " + C) * 5"));
                assertEquals(10, vm.run(codes), 0);
                Command times = codes[codes.length - 2];
                codes[codes.length - 2] = new Command.Time(7, 0);
                assertEquals(14, vm.run(codes), 0);
                assertEquals(14, vm.run(engine.apply(codes)), 0);
                codes[codes.length - 2] = times;
                assertEquals(10, vm.run(codes), 0);
                assertEquals(0, vm.run(Arrays.copyOf(codes, codes.length - 1)), 0);
                Command[] joined = Stream.of(codes, compile("D")).flatMap(Arrays::stream).toArray(Command[]::new);
                assertEquals(3, vm.run(joined), 0);
                codes[1] = null;
                assertThrows(NullPointerException.class, () -> vm.run(codes));
            }
        }
    }

    @Test
    public void anEditIsNoticedAtEveryPlaceWhileAFormulaIsCold() {
        Command[] compiled = compile("(C + 1) * D");
        for (int place = 0; place < compiled.length; place++) {
            Command[] codes = compiled.clone();
            for (int run = 0; run < 5; run++) {
                assertEquals(9, vm.run(codes), 0);
            }
            codes[place] = new Command.ReturnNumber(77);
            double expected = new VM().run(Jeval2.decode(Jeval2.encode(codes)));
            assertNotEquals(9, expected, 0);
            assertEquals(expected, vm.run(codes), 0);
        }
    }

    @Test
    public void coldFormulasOfAnyNumberOfVariablesReadTheRightOnes() {
        List<String> sources = List.of("7", "M", "10M + F", "100M + 10F + E", "1000M + 100F + 10E + D",
                "10000M + 1000F + 100E + 10D + C");
        double[] values = {7, 6, 65, 654, 6543, 65432};
        // More programs than the VM has places for, so that they meet in its tables.
        List<Command[]> programs = new ArrayList<>();
        for (int index = 0; index < 100; index++) {
            programs.add(compile(sources.get(index % values.length)));
        }
        for (int turn = 0; turn < 500; turn++) {
            assertEquals(values[turn % 100 % values.length], vm.run(programs.get(turn % 100)), 0);
        }
        vm.close();
        programs.forEach(codes -> assertThrows(IllegalStateException.class, () -> vm.run(codes)));
    }

    @Test
    public void handWrittenCodeRunsAndIsChecked() {
        Command[] codes = {new Command.InitVar("e", 0), new Command.Accumulate(5, 0), new Command.Return(0)};
        assertEquals(Math.E + 5, vm.run(codes), 0);
        assertEquals(Math.E + 5, vm.run(onKernel(codes)), 0);
        assertEquals(".acc 5.0 -> r0", codes[1].toCode());
        for (int wild : new int[] {16, -1, Integer.MAX_VALUE, Integer.MIN_VALUE}) {
            assertEquals("!syntax", outcome(() -> vm.run(new Command[] {new Command.Return(wild)})));
        }
        assertEquals("!limit", outcome(() -> vm.run(new Command[] {new Command.InitRegister(Integer.MAX_VALUE)})));
        assertEquals("!syntax", outcome(() -> vm.run(new Command[0])));
        assertEquals("!syntax", outcome(() -> vm.run(new Command[] {new Command.Break()})));
        assertThrows(JevalException.class, () -> new Command.InitVar("x -> r0\n.return", 0));
    }

    @Test
    public void eachCommandClassIsTheOneThatItsTextDecodesTo() throws ReflectiveOperationException {
        Compiler compiler = new Compiler();
        compiler.define("net", (double x) -> x);
        List<Command> decoded = new ArrayList<>(List.of(compiler.decode(
                ".initReg 20\n.retNum 1\n.tan r0 -> r1\n.random r0 -> r1\n.host net r0 -> r1\n")));
        for (String[] row : Cases.rows(Path.of("tests/data/stored/programs-1.tsv"))) {
            decoded.addAll(List.of(Jeval2.decode(Cases.unescape(row[3]))));
        }
        List<Class<?>> types = decoded.stream().<Class<?>>map(Command::getClass).distinct().toList();
        assertEquals("the classes of version 1", 34, types.size());
        for (Class<?> type : types) {
            Command sample = decoded.stream().filter(type::isInstance).findFirst().orElseThrow();
            Constructor<?> constructor = type.getConstructors()[0];
            List<String> words = new ArrayList<>(List.of(sample.toCode().replace(" ->", "").split(" ")));
            words.remove(0);
            Object[] operands = Stream.of(constructor.getParameterTypes()).map(wanted -> wanted == int[].class
                    ? words.stream().mapToInt(word -> Integer.parseInt(word.substring(1))).toArray()
                    : wanted == int.class ? (Object) Integer.valueOf(words.remove(0).replace("r", ""))
                    : wanted == double.class ? Double.valueOf(words.remove(0)) : words.remove(0)).toArray();
            assertEquals(sample, constructor.newInstance(operands));
        }
    }

    @Test
    public void manyProgramsAndManyVmsKeepTheirOwnValues() {
        List<Command[]> programs = new ArrayList<>();
        for (int index = 0; index < 200; index++) {
            programs.add(onKernel(compile("x + " + index)));
        }
        VM other = Cases.vmWith(Map.of("padding", 0.0));
        other.setVar("x", 1000);
        vm.setVar("x", 0);
        for (int turn = 0; turn < 2000; turn++) {
            assertEquals(turn % 200, vm.run(programs.get(turn % 200)), 0);
            assertEquals(1000 + turn % 7, other.run(programs.get(turn % 7)), 0);
        }
        assertEquals("!name", outcome(() -> new VM().run(programs.get(0))));
    }

    @Test
    public void aFailedRunChangesNoVariable() {
        for (UnaryOperator<Command[]> engine : ENGINES) {
            vm.setStepLimit(100);
            assertEquals("!limit", outcome(() -> vm.run(engine.apply(compile("C = 9; fresh = 1; while (1) { }")))));
            vm.run(engine.apply(compile("if (A) { fresh = 1 }")));
            assertEquals(2, vm.getVar("C"), 0);
            assertEquals("!name", outcome(() -> vm.getVar("fresh")));
        }
    }

    @Test
    public void anInterruptEndsALongRunAndStaysSet() {
        vm.setStepLimit(Long.MAX_VALUE);
        for (String endless : List.of("while (1) { }", "sum(k in 1..1e18, k)")) {
            List<Runnable> ways = List.of(() -> vm.run(compile(endless)), () -> vm.run(onKernel(compile(endless))),
                    () -> vm.runAll(compile(endless), Map.of(), new double[1000]));
            for (Runnable way : ways) {
                Thread.currentThread().interrupt();
                assertTrue(assertThrows(JevalException.class, way::run).getMessage().contains("interrupted"));
                assertTrue(Thread.interrupted());
            }
        }
    }

    @Test
    public void aSeedRepeatsItsDraws() {
        Command[] codes = compile("random()");
        vm.setSeed(42);
        double[] first = {vm.run(codes), vm.run(codes), vm.run(onKernel(codes))};
        vm.setSeed(42);
        assertArrayEquals(first, vm.runAll(codes, Map.of(), new double[3]), 0);
        assertNotEquals(first[0], first[1], 0);
        assertNotEquals(new VM().run(codes), new VM().run(codes), 0);
    }

    @Test
    public void misuseGetsJavasUsualExceptions() {
        Command[] codes = onKernel(compile("C"));
        assertThrows(NullPointerException.class, () -> vm.run(null));
        assertThrows(NullPointerException.class, () -> vm.setVar(null, 1));
        assertThrows(NullPointerException.class, () -> vm.getVar(null));
        assertThrows(NullPointerException.class, () -> compile(null));
        assertThrows(IllegalArgumentException.class, () -> vm.setStepLimit(-1));
        assertThrows(IllegalArgumentException.class, () -> vm.setThreads(0));
        vm.setVar("x", vm.run(codes));
        vm.close();
        vm.close();
        for (Runnable use : List.<Runnable>of(() -> vm.run(codes), () -> vm.setVar("x", 1), () -> vm.getVar("x"),
                () -> vm.setSeed(1), () -> vm.runAll(codes, Map.of(), new double[1]))) {
            assertThrows(IllegalStateException.class, use::run);
        }
        Compiler compiler = new Compiler();
        Command[] earlier = compiler.compiler("f(x) = 2x; f(C)");
        compiler.close();
        assertThrows(IllegalStateException.class, () -> compiler.compiler("1"));
        assertEquals(4, new VM().run(earlier), 0);
    }

    @Test
    public void aPanicBecomesAnException() {
        assertTrue(assertThrows(IllegalStateException.class, () -> Native.unary(9999, 0)).getMessage().contains("bug"));
        assertEquals(2, vm.run(compile("C")), 0);
    }
}
