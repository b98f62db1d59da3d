package Jeval;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.lang.module.Configuration;
import java.lang.module.ModuleFinder;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.tools.ToolProvider;
import org.junit.BeforeClass;
import org.junit.ClassRule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Rules on data whose classes are in a named module, with a class loader of its own. */
public class RuleClassesTest {
    @ClassRule
    public static final TemporaryFolder FOLDER = new TemporaryFolder();

    private static final int MOST_COLLECTIONS = 300;
    private static final int PAUSE_MILLIS = 100;
    private static Path module;

    @BeforeClass
    public static void compileModule() throws Exception {
        module = FOLDER.newFolder().toPath();
        Path declaration = Files.writeString(module.resolve("module-info.java"),
                "module shop { exports api; opens opened; }");
        Path samples = Files.writeString(module.resolve("Samples.java"), """
                package api;
                public class Samples {
                    public record Exported(double price) {}
                    record Closed(double price) {}
                    public static final Object EXPORTED = new Exported(1);
                    public static final Object CLOSED = new Closed(2);
                    public static final Object OPENED = opened.Maker.make();
                }""");
        Path opened = Files.writeString(module.resolve("Maker.java"), """
                package opened;
                public class Maker {
                    private record Hidden(double price) {}
                    public static Object make() { return new Hidden(3); }
                }""");
        assertEquals(0, ToolProvider.getSystemJavaCompiler().run(null, null, null, "-d", module.toString(),
                declaration.toString(), samples.toString(), opened.toString()));
    }

    /** An object whose class has a new loader. */
    private static Object sample(String name) throws Exception {
        Configuration shop =
                ModuleLayer.boot().configuration().resolve(ModuleFinder.of(module), ModuleFinder.of(), Set.of("shop"));
        ModuleLayer layer = ModuleLayer.boot().defineModulesWithOneLoader(shop, RuleClassesTest.class.getClassLoader());
        return layer.findLoader("shop").loadClass("api.Samples").getField(name).get(null);
    }

    private static void runOften(Expression rule, Object data, double expected) {
        for (int run = 0; run < RulesTest.MANY_RUNS; run++) {
            assertEquals(expected, rule.evaluate(data), 0);
        }
    }

    @Test
    public void aModulesRecordsWorkOrSayWhatToOpen() throws Exception {
        Expression rule = Expression.parse("price * 2");
        runOften(rule, sample("EXPORTED"), 2);
        runOften(rule, sample("OPENED"), 6);
        Object closed = sample("CLOSED");
        List<Runnable> runs = List.of(() -> rule.test(closed), () -> Jeval2.value("a.price", Map.of("a", closed)));
        for (Runnable run : runs) {
            String message = assertThrows(JevalException.class, run::run).getMessage();
            assertTrue(message, message.contains("open its package in module shop"));
        }
    }

    @Test
    public void aRuleKeepsNoLoaderAlive() throws Exception {
        Expression whole = Expression.parse("price * 2");
        Expression nested = Expression.parse("order.price * 2");
        Object kept = null;
        // Each loader in turn keeps the kernels. The third stays, and must not keep the fourth alive.
        for (int round = 0; round < 4; round++) {
            Object data = sample("EXPORTED");
            runOften(whole, data, 2);
            runOften(nested, Map.of("order", data), 2);
            for (int run = 0; run < RulesTest.MANY_RUNS; run++) {
                assertEquals(3, Jeval2.evaluate("price * 3", data), 0);
            }
            System.gc();
            assertFalse(RuleEnginesTest.isSurprised(whole, data));
            WeakReference<ClassLoader> loader = new WeakReference<>(data.getClass().getClassLoader());
            kept = round == 2 ? data : kept;
            data = null;
            if (round != 2) {
                for (int count = 0; loader.get() != null && count < MOST_COLLECTIONS; count++) {
                    // HotSpot holds a class while it compiles a method that has met it.
                    Thread.sleep(PAUSE_MILLIS);
                    System.gc();
                }
                assertNull("round " + round, loader.get());
            }
        }
        assertEquals(2, whole.evaluate(kept), 0);
    }
}
