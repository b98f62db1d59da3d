package Jeval;

import java.lang.invoke.MethodHandle;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/**
 * Copies a Java object into bytes, from which Rust builds a value. {@code src/ffi/jvm/packed.rs} describes the format.
 *
 * <p>It throws for no object. Where it cannot go on, it says why in the bytes, and Rust makes the error.
 */
final class Packer {
    static final byte NULL = '0';
    static final byte NUMBER = 'n';
    private static final byte FLOAT = 'f';
    static final byte SHORT_DECIMAL = 'd';
    static final byte LONG_DECIMAL = 'D';
    static final byte TEXT = 't';
    static final byte LIST = '[';
    static final byte LIST_END = ']';
    static final byte RECORD = '{';
    static final byte RECORD_END = '}';
    static final byte FIELD = ':';
    private static final byte WRONG_TYPE = 'T';
    private static final byte WRONG_VALUE = 'V';
    private static final byte TOO_LARGE = 'L';

    // Rust enforces the limits. These only end the walk once Rust is sure to refuse what has been written.
    private static final int BEYOND_ANY_DEPTH = 80;
    private static final int LEAST_BYTES_OF_A_PART = 16;

    /** The nearest double is decided by fewer digits than these, and by whether any other follows. */
    private static final int MOST_DIGITS = 800;
    private static final int MOST_BITS = 2_700;

    private static final int FIRST_BYTES = 64;
    /** A char takes up to three bytes, and all must fit an array. */
    private static final long MOST_ROOM = Integer.MAX_VALUE / 4;

    private ByteBuffer bytes = ByteBuffer.allocate(FIRST_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    /** What is left of the memory limit, at the most. */
    private long room;
    /** The innermost field that is being copied, for messages. */
    private String field;

    /** A tag of the caller's own, for {@link #packEach}. */
    record Mark(byte tag) {}

    /** Such a tag, and a value after it. */
    record Marked(Mark mark, Object value) {}

    /** Stands in for a value, and becomes a {@code TYPE} error. */
    record WrongType(String reason) {}

    private Packer(long memoryLimit) {
        room = Math.min(memoryLimit, MOST_ROOM) + LEAST_BYTES_OF_A_PART;
    }

    /** A whole object. The array may be longer than the value in it. */
    static byte[] pack(Object object, long memoryLimit) {
        Packer packer = new Packer(memoryLimit);
        packer.value(object, 0);
        return packer.bytes.array();
    }

    /** Marks, nulls, numbers and short texts, one after the other. */
    static byte[] packEach(Object[] objects) {
        Packer packer = new Packer(MOST_ROOM);
        for (Object object : objects) {
            if (object instanceof Mark mark) {
                packer.tag(mark.tag());
            } else if (object instanceof Marked marked) {
                packer.tag(marked.mark().tag());
                packer.value(marked.value(), 0);
            } else {
                packer.value(object, 0);
            }
        }
        return packer.bytes.array();
    }

    /** Says that something does not fit the memory limit. */
    static byte[] packTooLarge() {
        return new byte[] {TOO_LARGE};
    }

    /** A record with these fields, all null. */
    static byte[] packNames(List<String> names, long memoryLimit) {
        Packer packer = new Packer(memoryLimit);
        packer.tag(RECORD);
        for (String name : names) {
            if (loneSurrogate(name) < 0 && packer.text(FIELD, name)) {
                packer.tag(NULL);
            }
        }
        packer.tag(RECORD_END);
        return packer.bytes.array();
    }

    /** Like each method that calls it, it gives whether the walk may go on. */
    private boolean value(Object given, int depth) {
        room -= LEAST_BYTES_OF_A_PART;
        if (room < 0 || depth > BEYOND_ANY_DEPTH) {
            return stopAtLimit();
        }
        Object object = HostObjects.content(given);
        if (object == null) {
            return tag(NULL);
        }
        if (HostObjects.isNumber(object)) {
            number(object);
            return true;
        }
        String text = HostObjects.text(object);
        if (text != null) {
            return text(TEXT, text);
        }
        if (object instanceof Map<?, ?> map) {
            return tag(RECORD) && entries(map, depth + 1) && tag(RECORD_END);
        }
        if (object instanceof Collection<?> collection) {
            return tag(LIST) && elements(collection, depth + 1) && tag(LIST_END);
        }
        if (object.getClass().isArray()) {
            return tag(LIST) && arrayElements(object, depth + 1) && tag(LIST_END);
        }
        String refusal = object instanceof WrongType wrong ? wrong.reason()
                : ClassFields.whyUnreadable(object.getClass());
        if (refusal != null) {
            return refuse(WRONG_TYPE, refusal);
        }
        return tag(RECORD) && fields(object, depth + 1) && tag(RECORD_END);
    }

    private void number(Object number) {
        if (HostObjects.isItsDouble(number)) {
            double value = HostObjects.number(number);
            reserve(1 + Double.BYTES).put(NUMBER).putDouble(value);
        } else if (number instanceof Float single) {
            reserve(1 + Float.BYTES).put(FLOAT).putFloat(single);
        } else if (number instanceof BigDecimal decimal) {
            decimal(decimal);
        } else if (number instanceof BigInteger whole) {
            decimal(new BigDecimal(whole));
        } else {
            long whole = ((Number) number).longValue();
            reserve(1 + Long.BYTES + Integer.BYTES).put(SHORT_DECIMAL).putLong(whole).putInt(0);
        }
    }

    /** Spelling very many digits is slow, so one stands for all that are cut off. A scale could overflow. */
    private void decimal(BigDecimal decimal) {
        BigInteger digits = decimal.unscaledValue();
        long exponent = -(long) decimal.scale();
        if (digits.bitLength() <= MOST_BITS) {
            write(LONG_DECIMAL, digits + "e" + exponent);
            return;
        }
        BigDecimal first = new BigDecimal(digits, new MathContext(MOST_DIGITS, RoundingMode.DOWN));
        String last = first.toBigInteger().equals(digits) ? "0" : "1";
        write(LONG_DECIMAL, first.unscaledValue() + last + "e" + (exponent - first.scale() - 1));
    }

    private boolean elements(Collection<?> collection, int depth) {
        for (Object element : collection) {
            if (!value(element, depth)) {
                return false;
            }
        }
        return true;
    }

    private boolean arrayElements(Object array, int depth) {
        int length = Array.getLength(array);
        for (int index = 0; index < length; index++) {
            if (!value(element(array, index), depth)) {
                return false;
            }
        }
        return true;
    }

    /** {@code Array.get} is a native call, so the usual arrays are read directly. */
    static Object element(Object array, int index) {
        if (array instanceof Object[] objects) {
            return objects[index];
        }
        if (array instanceof double[] doubles) {
            return doubles[index];
        }
        if (array instanceof int[] integers) {
            return integers[index];
        }
        return Array.get(array, index);
    }

    private boolean entries(Map<?, ?> map, int depth) {
        for (Map.Entry<?, ?> entry : map.entrySet()) {
            Object key = entry.getKey();
            String name = HostObjects.text(key);
            if (name == null) {
                String found = key == null ? "null" : "a " + key.getClass().getName();
                return refuse(WRONG_TYPE, "the keys of a map must be texts, and one is " + found);
            }
            if (!field(name, entry.getValue(), depth)) {
                return false;
            }
        }
        String repeated = HostObjects.repeatedName(map);
        return repeated == null || refuse(WRONG_VALUE, "two keys of a map are the same text, `" + repeated + "`");
    }

    private boolean fields(Object object, int depth) {
        for (Map.Entry<String, MethodHandle> reader : ClassFields.of(object.getClass()).entrySet()) {
            if (!field(reader.getKey(), ClassFields.read(reader.getValue(), object), depth)) {
                return false;
            }
        }
        return true;
    }

    private boolean field(String name, Object value, int depth) {
        if (!text(FIELD, name)) {
            return false;
        }
        String outer = field;
        field = name;
        boolean goesOn = value(value, depth);
        field = outer;
        return goesOn;
    }

    private boolean text(byte tag, String text) {
        room -= text.length();
        if (room < 0) {
            return stopAtLimit();
        }
        int lone = loneSurrogate(text);
        if (lone >= 0) {
            return refuse(WRONG_VALUE, "a text has half of a surrogate pair at index " + lone);
        }
        write(tag, text);
        return true;
    }

    /** The index of the first surrogate that is not part of a pair, or -1. */
    static int loneSurrogate(String text) {
        for (int index = 0; index < text.length(); index++) {
            if (Character.isSurrogate(text.charAt(index))) {
                if (Character.isBmpCodePoint(text.codePointAt(index))) {
                    return index;
                }
                index++;
            }
        }
        return -1;
    }

    private boolean stopAtLimit() {
        tag(TOO_LARGE);
        return false;
    }

    private boolean refuse(byte tag, String reason) {
        write(tag, field == null ? reason : "in the field `" + field + "`, " + reason);
        return false;
    }

    private void write(byte tag, String text) {
        byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
        reserve(1 + Integer.BYTES + encoded.length).put(tag).putInt(encoded.length).put(encoded);
    }

    private boolean tag(byte tag) {
        reserve(1).put(tag);
        return true;
    }

    private ByteBuffer reserve(int count) {
        if (bytes.remaining() < count) {
            int capacity = Math.max(bytes.position() + count, bytes.capacity() + bytes.capacity() / 2);
            bytes = ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN).put(bytes.flip());
        }
        return bytes;
    }
}
