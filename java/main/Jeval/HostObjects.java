package Jeval;

import java.lang.invoke.MethodHandle;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.ZoneId;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAmount;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.atomic.LongAdder;

/** Says what value a Java object stands for. {@link Packer} copies objects by these rules. */
final class HostObjects {
    /** What {@link #field} gives where there is none, as null is a value. */
    static final Object MISSING = new Object();

    /** A decimal of so many digits is the shortest spelling of its double. */
    static final int DIGITS_OF_A_DOUBLE = 15;
    static final double LEAST_LONG_NUMBER = 1e15;
    private static final float LEAST_LONG_FLOAT = 1e7f;

    private HostObjects() {}

    /** The content of an optional, or null if it is empty. Any other object is its own content. */
    static Object content(Object object) {
        Object content = object;
        while (content instanceof Optional<?> optional) {
            content = optional.orElse(null);
        }
        if (content instanceof OptionalDouble optional) {
            return optional.isPresent() ? Double.valueOf(optional.getAsDouble()) : null;
        }
        if (content instanceof OptionalInt optional) {
            return optional.isPresent() ? Integer.valueOf(optional.getAsInt()) : null;
        }
        if (content instanceof OptionalLong optional) {
            return optional.isPresent() ? Long.valueOf(optional.getAsLong()) : null;
        }
        return content;
    }

    static boolean isNumber(Object object) {
        return object instanceof Number || object instanceof Boolean;
    }

    /** The value of an object for which {@link #isNumber} holds. */
    static double number(Object object) {
        if (object instanceof Boolean truth) {
            return truth ? 1 : 0;
        }
        return ((Number) object).doubleValue();
    }

    /** Whether decimal code is sure to read a number as it reads its double. */
    static boolean isItsDouble(Object number) {
        if (number instanceof Double || number instanceof Integer) {
            return true;
        }
        if (number instanceof BigDecimal decimal) {
            return decimal.scale() >= 0 && decimal.scale() <= DIGITS_OF_A_DOUBLE
                    && decimal.precision() <= DIGITS_OF_A_DOUBLE;
        }
        if (number instanceof Float single) {
            return single == Math.rint(single) && Math.abs(single) < LEAST_LONG_FLOAT;
        }
        boolean isWhole = number instanceof Long || number instanceof BigInteger || number instanceof AtomicLong
                || number instanceof LongAdder || number instanceof LongAccumulator;
        return !isWhole || Math.abs(((Number) number).doubleValue()) < LEAST_LONG_NUMBER;
    }

    /** The text that an object stands for, or null if it is of another kind. */
    static String text(Object object) {
        if (object instanceof String text) {
            return text;
        }
        if (object instanceof Enum<?> constant) {
            return constant.name();
        }
        boolean isText = object instanceof CharSequence || object instanceof Character || object instanceof UUID
                || isTime(object);
        return isText ? object.toString() : null;
    }

    /** The classes of {@code java.time} itself print in ISO form. Others with these interfaces need not. */
    private static boolean isTime(Object object) {
        return (object instanceof TemporalAccessor || object instanceof TemporalAmount || object instanceof ZoneId)
                && object.getClass().getPackageName().equals("java.time");
    }

    /** Whether an object, which is no optional, is a record if it is a value at all. */
    static boolean hasFields(Object object) {
        if (object == null || isNumber(object) || text(object) != null) {
            return false;
        }
        return object instanceof Map || !(object instanceof Collection || object.getClass().isArray());
    }

    /** The content of one field of an object that {@link #hasFields}, or {@link #MISSING}. It reads no other. */
    static Object field(Object object, String name) {
        if (object instanceof Map<?, ?> map) {
            return content(entry(map, name));
        }
        MethodHandle reader = ClassFields.of(object.getClass()).get(name);
        return reader == null ? MISSING : content(ClassFields.read(reader, object));
    }

    private static Object entry(Map<?, ?> map, String name) {
        Object value = entryOfString(map, name);
        return value != MISSING ? value : entryOfOtherKey(map, name);
    }

    /** What a map has under this very string, or {@link #MISSING}. */
    static Object entryOfString(Map<?, ?> map, String name) {
        try {
            Object value = map.get(name);
            return value != null || map.containsKey(name) ? value : MISSING;
        } catch (ClassCastException takesNoStrings) {
            return MISSING;
        }
    }

    /** Keys may be texts of another class, such as an enum. The first key tells, so a miss in a large map is quick. */
    static Object entryOfOtherKey(Map<?, ?> map, String name) {
        for (Object key : map.keySet()) {
            if (key instanceof String) {
                break;
            }
            if (name.equals(text(key))) {
                return map.get(key);
            }
        }
        return MISSING;
    }

    /** Whether the keys that {@link #entryOfOtherKey} looks at are all texts. */
    static boolean hasTextKeys(Map<?, ?> map) {
        for (Object key : map.keySet()) {
            if (key instanceof String) {
                break;
            }
            if (text(key) == null) {
                return false;
            }
        }
        return true;
    }

    /** A text that two keys of a map stand for, or null. */
    static String repeatedName(Map<?, ?> map) {
        if (!(map instanceof IdentityHashMap) && hasOnlyStringKeys(map)) {
            return null;
        }
        Set<String> names = new HashSet<>();
        for (Object key : map.keySet()) {
            String name = text(key);
            if (!names.add(name)) {
                return name;
            }
        }
        return null;
    }

    private static boolean hasOnlyStringKeys(Map<?, ?> map) {
        for (Object key : map.keySet()) {
            if (!(key instanceof String)) {
                return false;
            }
        }
        return true;
    }

    /** The key that is another spelling of a variable's name, or null. It looks at every key. */
    static Object keySpelling(Map<?, ?> map, String name) {
        for (Object key : map.keySet()) {
            String text = text(key);
            if (text != null && name.equals(RuleValues.isAscii(text) ? text : Native.normalizeName(text))) {
                return key;
            }
        }
        return null;
    }

    /** The first names of the fields of an object that {@link #hasFields}. It reads none of them. */
    static List<String> fieldNames(Object object, int most) {
        Map<?, ?> fields = object instanceof Map<?, ?> map ? map : ClassFields.of(object.getClass());
        List<String> names = new ArrayList<>();
        for (Object key : fields.keySet()) {
            if (names.size() == most) {
                break;
            }
            String name = text(key);
            if (name != null) {
                names.add(name);
            }
        }
        return names;
    }
}
