package Jeval;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What a rule's kernel calls. Each method has a quick way for the usual values, and leaves the others to Rust or throws
 * {@link #SURPRISE}. So none makes an error, and none needs to know all of an operation's meaning.
 *
 * <p>An operand that must be whole has been through {@link #whole}. Any other is an object as the data holds it.
 */
final class RuleValues {
    /** Leaves a run to the interpreter. */
    static final RuntimeException SURPRISE = new Surprise();

    // The interpreter counts the work on larger values against the limits.
    static final int LONGEST_TEXT = 4_096;
    static final int LONGEST_LIST = 1_024;
    private static final int MOST_COPIED_FOR_A_PART = 64;
    private static final int MOST_BYTES = 1 << 16;
    /** The JDK's search may compare each char of a piece with each of the text. Rust's is linear. */
    private static final int MOST_COMPARED_CHARS = 1 << 16;

    private static final int PLUS = Native.operationNamed("plus");
    private static final int EQ = Native.operationNamed("eq");
    private static final int IN = Native.operationNamed("in");
    private static final int INDEX = Native.operationNamed("index");
    private static final int INDEX_OR_NULL = Native.operationNamed("indexOrNull");
    private static final int ELEMENTS = Native.operationNamed("elements");
    private static final int UPPER = Native.operationNamed("upper");
    private static final int LOWER = Native.operationNamed("lower");

    private RuleValues() {}

    private static final class Surprise extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Surprise() {
            super(null, null, false, false);
        }
    }

    /** A call makes the JVM initialize the class. */
    static void initialize() {}

    static void refuse(boolean isSurprise) {
        if (isSurprise) {
            throw SURPRISE;
        }
    }

    // The data.

    /** {@code found} is what the map gave for the name, here and below. */
    static Object required(Object found, Object map, Object name) {
        refuse(found == null && !((Map<?, ?>) map).containsKey(name));
        return found;
    }

    static Object optional(Object found, Object map, Object name, Object ifMissing) {
        if (found != null) {
            return found;
        }
        Object content = RuleData.entry((Map<?, ?>) map, (String) name);
        return content == HostObjects.MISSING ? ifMissing : content;
    }

    /** The kernel asks for strings, so it would miss a key of another class. The first key tells. */
    static void requireStrings(Iterator<?> keys) {
        refuse(hasOtherKeys(keys));
    }

    private static boolean hasOtherKeys(Iterator<?> keys) {
        return keys.hasNext() && !(keys.next() instanceof String);
    }

    static void requireAbsent(Object map, Object name) {
        refuse(RuleData.entry((Map<?, ?>) map, (String) name) != HostObjects.MISSING);
    }

    static void requireKind(Object object, boolean isNumber) {
        refuse(HostObjects.isNumber(HostObjects.content(object)) != isNumber);
    }

    /** {@code ifMissing} is {@link HostObjects#MISSING} for a field that must be there. */
    static Object field(Object given, String name, Object ifMissing) {
        Object object = HostObjects.content(given);
        if (object == null) {
            return null;
        }
        refuse(!HostObjects.hasFields(object));
        Object content = object instanceof Map<?, ?> map ? entry(map, name) : HostObjects.field(object, name);
        if (content != HostObjects.MISSING) {
            return content;
        }
        refuse(ifMissing == HostObjects.MISSING || !RuleData.mayLackFields(object));
        return ifMissing;
    }

    /** Keys of another class than {@code String} are searched one by one. */
    private static Object entry(Map<?, ?> map, String name) {
        Object value = HostObjects.entryOfString(map, name);
        if (value == HostObjects.MISSING && hasOtherKeys(map.keySet().iterator())) {
            refuse(map.size() > LONGEST_LIST);
            RuleBudget.noticeInterrupt();
            value = HostObjects.entryOfOtherKey(map, name);
        }
        return HostObjects.content(value);
    }

    // Numbers.

    static double number(Object object) {
        if (object instanceof Double number) {
            return number;
        }
        return object instanceof Integer number ? number : otherNumber(object);
    }

    private static double otherNumber(Object given) {
        Object object = given instanceof Number ? given : HostObjects.content(given);
        if (object == null) {
            return Double.NaN;
        }
        refuse(!HostObjects.isNumber(object));
        if (object instanceof BigDecimal decimal && decimal.precision() > HostObjects.DIGITS_OF_A_DOUBLE) {
            // The JDK converts it by way of its text.
            refuse(decimal.precision() > LONGEST_TEXT);
            RuleBudget.noticeInterrupt();
        }
        return HostObjects.number(object);
    }

    static boolean isTrue(double number) {
        return Math.abs(number) > 0;
    }

    // Named as the operations are in machine code.

    static boolean lt(double a, double b) {
        return a < b;
    }

    static boolean le(double a, double b) {
        return a <= b;
    }

    static boolean gt(double a, double b) {
        return a > b;
    }

    static boolean ge(double a, double b) {
        return a >= b;
    }

    static boolean eq(double a, double b) {
        return a == b;
    }

    static boolean ne(double a, double b) {
        return a != b;
    }

    // Whole values.

    /** Null, a {@code String}, a {@code Number}, a {@code Boolean}, or a list or a map as a result has them. */
    static Object whole(Object object) {
        if (object instanceof String text) {
            refuse(!isPlain(text));
            return text;
        }
        return object == null || object instanceof Number || object instanceof Boolean ? object : otherWhole(object);
    }

    /** Whether a text is short, and has no half of a surrogate pair. */
    static boolean isPlain(String text) {
        if (text.length() > LONGEST_TEXT) {
            return false;
        }
        for (int index = 0; index < text.length(); index++) {
            if (Character.isSurrogate(text.charAt(index))) {
                return Packer.loneSurrogate(text) < 0;
            }
        }
        return true;
    }

    private static Object otherWhole(Object given) {
        if (given instanceof Enum<?> constant) {
            return constant.name();
        }
        Object object = HostObjects.content(given);
        String text = HostObjects.text(object);
        if (object == null || HostObjects.isNumber(object) || text != null) {
            return whole(text != null ? text : object);
        }
        List<Object> flat = object instanceof Collection<?> collection ? copyIfFlat(collection) : null;
        return flat != null ? flat : fromRust(Native.copy(Packer.pack(object, MOST_BYTES)));
    }

    private static List<Object> copyIfFlat(Collection<?> collection) {
        refuse(collection.size() > LONGEST_LIST);
        RuleBudget.noticeInterrupt();
        List<Object> copy = new ArrayList<>(collection.size());
        for (Object element : collection) {
            if (!(element instanceof String || element instanceof Number || element instanceof Enum)) {
                return null;
            }
            copy.add(result(whole(element)));
        }
        return collection instanceof Map ? null : Collections.unmodifiableList(copy);
    }

    static Object result(Object whole) {
        return whole instanceof Double || !HostObjects.isNumber(whole) ? whole : (Object) number(whole);
    }

    static Object inRust(int operation, Object[] operands) {
        return inRust(operation, operands, false);
    }

    static Object inRust(int operation, Object[] operands, boolean isDecimal) {
        return fromRust(Native.operate(operation, Packer.pack(operands, MOST_BYTES), isDecimal));
    }

    private static Object fromRust(byte[] result) {
        refuse(result == null);
        RuleBudget.noticeInterrupt();
        return Unpacker.unpack(result);
    }

    // Operators and functions.

    static boolean isNull(Object object) {
        return HostObjects.content(object) == null;
    }

    static boolean isMissing(Object given) {
        if (given instanceof String text) {
            refuse(!isPlain(text));
            return false;
        }
        Object object = HostObjects.content(given);
        return object == null || HostObjects.isNumber(object) && Double.isNaN(number(object));
    }

    static boolean holds(Object given) {
        Object object = HostObjects.content(given);
        return HostObjects.isNumber(object) ? isTrue(number(object)) : object != null;
    }

    static boolean isText(Object whole, Object text) {
        return ((String) text).equals(whole);
    }

    static boolean equal(Object a, Object b) {
        if (a instanceof String text) {
            return text.equals(b);
        }
        if (a == null || b == null) {
            return isMissing(a) && isMissing(b);
        }
        if (HostObjects.isNumber(a)) {
            return HostObjects.isNumber(b) && number(a) == number(b);
        }
        return isTrue(number(inRust(EQ, new Object[] {a, b})));
    }

    /** Below, at or above 0 as {@code a} is below, at or above {@code b}, and NaN if they have no order. */
    static double order(Object a, Object b) {
        if (a == null || b == null) {
            return Double.NaN;
        }
        if (a instanceof String left && b instanceof String right) {
            // Strings sort by their chars, which is by code points unless one is a surrogate.
            refuse(hasSurrogate(left) || hasSurrogate(right));
            return left.compareTo(right);
        }
        double left = number(a);
        double right = number(b);
        return left == right ? 0 : left - right;
    }

    private static boolean hasSurrogate(String text) {
        return text.codePointCount(0, text.length()) != text.length();
    }

    static Object plus(Object a, Object b) {
        if (a instanceof String left && b instanceof String right) {
            refuse(left.length() + right.length() > LONGEST_TEXT);
            return left.concat(right);
        }
        if (HostObjects.isNumber(a) && HostObjects.isNumber(b)) {
            return number(a) + number(b);
        }
        return inRust(PLUS, new Object[] {a, b});
    }

    static boolean isIn(Object sought, Object whole) {
        if (sought instanceof String piece && whole instanceof String text
                && (long) text.length() * piece.length() <= MOST_COMPARED_CHARS) {
            return text.contains(piece);
        }
        boolean hasParts = !(sought instanceof String || sought == null || HostObjects.isNumber(sought));
        if (hasParts || !(whole instanceof List<?> list)) {
            return isTrue(number(inRust(IN, new Object[] {sought, whole})));
        }
        refuse(list.size() > LONGEST_LIST);
        for (int index = 0; index < list.size(); index++) {
            if (equal(sought, list.get(index))) {
                return true;
            }
        }
        return false;
    }

    static boolean contains(Object whole, Object sought) {
        return isIn(sought, whole);
    }

    static boolean startsWith(Object text, Object start) {
        return string(text).startsWith(string(start));
    }

    static boolean endsWith(Object text, Object end) {
        return string(text).endsWith(string(end));
    }

    /** Beyond ASCII the JDK's version of Unicode may differ from Rust's. */
    static Object upper(Object text) {
        return isAscii(string(text)) ? string(text).toUpperCase(Locale.ROOT) : inRust(UPPER, new Object[] {text});
    }

    static Object lower(Object text) {
        return isAscii(string(text)) ? string(text).toLowerCase(Locale.ROOT) : inRust(LOWER, new Object[] {text});
    }

    private static String string(Object whole) {
        refuse(!(whole instanceof String));
        return (String) whole;
    }

    static boolean isAscii(String text) {
        for (int index = 0; index < text.length(); index++) {
            if (text.charAt(index) > Byte.MAX_VALUE) {
                return false;
            }
        }
        return true;
    }

    // Parts.

    static double length(Object given) {
        if (given instanceof ArrayList<?> list) {
            return list.size();
        }
        int size = given instanceof String ? -1 : HostLists.size(HostObjects.content(given));
        if (size >= 0) {
            return size;
        }
        String text = text(given);
        return text.codePointCount(0, text.length());
    }

    static Object elements(Object given) {
        if (given instanceof ArrayList) {
            return given;
        }
        Object object = HostObjects.content(given);
        List<?> list = object == null ? List.of() : list(object, LONGEST_LIST);
        return list != null ? list : inRust(ELEMENTS, new Object[] {text(object)});
    }

    /** A loop may come here in each round, and no step counts the copy. The interpreter copies only once. */
    private static List<?> list(Object object, int mostCopied) {
        if (HostLists.needsCopy(object)) {
            refuse(HostLists.size(object) > mostCopied);
            RuleBudget.noticeInterrupt();
        }
        return HostLists.of(object);
    }

    /** Unlike {@link #whole}, it reads nothing of a record. */
    private static String text(Object given) {
        return string(whole(HostObjects.text(HostObjects.content(given))));
    }

    static Object element(Object whole, double index) {
        int place = (int) index;
        if (whole instanceof ArrayList<?> list && place == index && place >= 0 && place < list.size()) {
            return list.get(place);
        }
        return part(whole, index, false);
    }

    static Object elementOrNull(Object whole, double index) {
        return part(whole, index, true);
    }

    static Object part(Object whole, Object key) {
        return part(whole, key, false);
    }

    static Object partOrNull(Object whole, Object key) {
        return part(whole, key, true);
    }

    private static Object part(Object whole, Object key, boolean isOptional) {
        if (key instanceof String name) {
            return field(whole, name, isOptional ? null : HostObjects.MISSING);
        }
        return part(whole, number(key), isOptional);
    }

    private static Object part(Object given, double index, boolean isOptional) {
        Object whole = HostObjects.content(given);
        List<?> list = list(whole, MOST_COPIED_FOR_A_PART);
        if (list == null) {
            return whole == null ? null : inRust(isOptional ? INDEX_OR_NULL : INDEX, new Object[] {text(whole), index});
        }
        int place = (int) index < 0 ? (int) index + list.size() : (int) index;
        boolean isInside = place >= 0 && place < list.size();
        refuse((int) index != index || !isInside && !isOptional);
        return isInside ? list.get(place) : null;
    }
}
