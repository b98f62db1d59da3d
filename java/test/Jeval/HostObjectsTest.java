package Jeval;

import static Jeval.Cases.spelled;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.File;
import java.math.BigDecimal;
import java.time.Clock;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.UUID;
import org.junit.Test;

/** The conversion of Java's objects to values, and back. */
public class HostObjectsTest {
    private final VM vm = new VM();

    private record Item(String sku, double price, Optional<String> note) {
        public String getExtra() {
            return "no component";
        }
    }

    private record Nothing() {}

    private interface Named {
        default String getName() {
            return "Ada";
        }
    }

    private static class Base {
        public final int id = 7;
        private final int secret = 1;
    }

    private static final class Bean extends Base implements Named {
        public static int getShared() {
            throw new AssertionError();
        }

        public boolean isOpen() {
            return true;
        }

        public String getURL() {
            return "u";
        }

        public int getaway() {
            throw new AssertionError();
        }

        public int getAt(int index) {
            throw new AssertionError();
        }

        public int delete() {
            throw new AssertionError();
        }

        int getHidden() {
            throw new AssertionError();
        }
    }

    private static final class Worker extends Thread {
        public int getShift() {
            return 2;
        }
    }

    private static final class Loader extends ClassLoader {
        public int getSize() {
            return 1;
        }
    }

    private String copied(Object object) {
        return spelled(() -> {
            vm.setValue("v", object);
            return vm.getValue("v");
        });
    }

    @Test
    public void eachKindOfObjectIsItsValue() {
        assertEquals("[1.0,2.5,1.0,0.0,-0.0,NaN]",
                copied(List.of(1L, new BigDecimal("2.50"), true, false, -0f, Double.NaN)));
        assertEquals("[\"a\",\"é😀\\u0000\",\"c\",\"MONDAY\",\"00000000-0000-0000-0000-000000000001\"]",
                copied(List.of(new StringBuilder("a"), "é😀\0", 'c', DayOfWeek.MONDAY, new UUID(0, 1))));
        assertEquals("[\"2026-03-09\",\"1970-01-01T00:00:00Z\",\"PT1H\",\"Europe/Paris\"]", copied(
                List.of(LocalDate.of(2026, 3, 9), Instant.EPOCH, Duration.ofHours(1), ZoneId.of("Europe/Paris"))));
        assertEquals("[[1.0],[2.0],[3.0],[1.0],[\"c\"],[null],[4.0]]", copied(new Object[] {
            new double[] {1}, new int[] {2}, new long[] {3}, new boolean[] {true}, new char[] {'c'}, new String[1],
            Set.of(4)}));
        assertEquals("[null,null,\"x\",3.0,null]", copied(Arrays.asList(null, Optional.empty(),
                Optional.of(Optional.of("x")), OptionalInt.of(3), OptionalDouble.empty())));
        assertEquals("{\"MONDAY\":{}}", copied(Map.of(DayOfWeek.MONDAY, new Nothing())));
        assertEquals("null", copied(null));
    }

    @Test
    public void anObjectShowsOnlyItsComponentsOrItsPublicGettersAndFields() {
        assertEquals("{\"sku\":\"pen\",\"price\":2.5,\"note\":null}", copied(new Item("pen", 2.5, Optional.empty())));
        assertEquals("{\"URL\":\"u\",\"id\":7.0,\"name\":\"Ada\",\"open\":1.0}", copied(new Bean()));
        assertEquals("{\"shift\":2.0}", copied(new Worker()));
    }

    @Test
    public void whatComesBackIsACopyThatCannotChange() {
        List<Object> mine = new ArrayList<>(List.of(Map.of("a", 1)));
        vm.setValue("v", mine);
        mine.clear();
        List<?> back = (List<?>) vm.getValue("v");
        assertEquals(List.of(Map.of("a", 1.0)), back);
        assertThrows(UnsupportedOperationException.class, back::clear);
        assertThrows(UnsupportedOperationException.class, ((Map<?, ?>) back.get(0))::clear);
    }

    @Test
    public void otherClassesAreRefusedAndChangeNothing() {
        vm.setValue("v", "kept");
        Runnable lambda = () -> {};
        for (Object object : List.of(new Object(), String.class, new File("a"), new Date(), Clock.systemUTC(),
                Thread.currentThread(), getClass().getClassLoader(), new Loader(), lambda, Map.of(1, 2),
                Collections.singletonMap(null, 1), Map.entry("a", 1))) {
            assertEquals(object.toString(), "!type", copied(List.of(object)));
        }
        assertEquals("kept", vm.getValue("v"));
        String message = assertThrows(JevalException.class, () -> vm.setValue("v", Map.of("log", new File("a"))))
                .getMessage();
        assertTrue(message, message.contains("`log`") && message.contains("java.io.File"));
    }

    @Test
    public void aLoneSurrogateIsAnErrorWhereverItWouldBeKept() {
        for (Object object : List.of("a\uD800", "\uDC00\uD800b", '\uD83D', Map.of("\uDC00", 1))) {
            assertEquals("!value", copied(object));
        }
        assertEquals("!value", spelled(() -> Jeval2.value("'é\uD800'")));
        assertEquals("!value", spelled(() -> Jeval2.value("`\uD800` = 1")));
        assertEquals("\uFFFD", Jeval2.value("'\uFFFD' # it's \uD800"));
        assertThrows(IllegalArgumentException.class, () -> vm.setVar("\uD800", 1));
        assertThrows(IllegalArgumentException.class, () -> vm.setValue("\uD800", "a"));
    }

    @Test
    public void cyclicDeepAndHugeObjectsEndQuicklyOnASmallStack() {
        List<Object> list = new ArrayList<>();
        list.add(list);
        Map<String, Object> map = new HashMap<>();
        map.put("self", Optional.of(map));
        Object doubled = 1;
        for (int level = 0; level < 60; level++) {
            doubled = List.of(doubled, doubled);
        }
        vm.setMemoryLimit(1 << 20);
        for (Object object : List.of(list, map, doubled, nested(65), Collections.nCopies(Integer.MAX_VALUE, ""),
                "a".repeat(2 << 20), "é".repeat(600_000))) {
            assertEquals("!limit", Cases.onNewThread(() -> copied(object)));
        }
        assertEquals("[".repeat(64) + "1.0" + "]".repeat(64), Cases.onNewThread(() -> copied(nested(64))));
        vm.setValue("v", new double[65_000]);
    }

    private static Object nested(int depth) {
        return depth == 0 ? 1 : List.of(nested(depth - 1));
    }

    @Test
    public void aGettersExceptionReachesTheCallerUnchanged() {
        IllegalStateException mine = new IllegalStateException();
        Object broken = new Object() {
            public int getTotal() {
                throw mine;
            }
        };
        assertSame(mine, assertThrows(IllegalStateException.class, () -> vm.setValue("v", broken)));
        assertEquals("!name", spelled(() -> vm.getValue("v")));
    }
}
