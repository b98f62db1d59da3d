package Jeval;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Makes Java objects of a value that Rust has packed, in the format of {@link Packer}. */
final class Unpacker {
    private Unpacker() {}

    /** A number, a {@code String}, an unmodifiable {@code List} or {@code Map}, or null. */
    static Object unpack(byte[] packed) {
        ByteBuffer bytes = ByteBuffer.wrap(packed).order(ByteOrder.LITTLE_ENDIAN);
        return value(bytes.get(), bytes);
    }

    private static Object value(byte tag, ByteBuffer bytes) {
        return switch (tag) {
            case Packer.NULL -> null;
            case Packer.NUMBER -> bytes.getDouble();
            case Packer.SHORT_DECIMAL -> withoutExponent(BigDecimal.valueOf(bytes.getLong(), -bytes.getInt()));
            case Packer.LONG_DECIMAL -> withoutExponent(new BigDecimal(text(bytes)));
            case Packer.TEXT -> text(bytes);
            case Packer.LIST -> list(bytes);
            case Packer.RECORD -> fields(bytes);
            default -> throw new IllegalStateException("a packed value has the tag " + tag);
        };
    }

    private static BigDecimal withoutExponent(BigDecimal decimal) {
        return decimal.scale() < 0 ? decimal.setScale(0) : decimal;
    }

    private static String text(ByteBuffer bytes) {
        int length = bytes.getInt();
        int start = bytes.position();
        bytes.position(start + length);
        return new String(bytes.array(), start, length, StandardCharsets.UTF_8);
    }

    private static List<Object> list(ByteBuffer bytes) {
        List<Object> elements = new ArrayList<>();
        for (byte tag = bytes.get(); tag != Packer.LIST_END; tag = bytes.get()) {
            elements.add(value(tag, bytes));
        }
        return Collections.unmodifiableList(elements);
    }

    private static Map<String, Object> fields(ByteBuffer bytes) {
        Map<String, Object> fields = new LinkedHashMap<>();
        while (bytes.get() == Packer.FIELD) {
            fields.put(text(bytes), value(bytes.get(), bytes));
        }
        return Collections.unmodifiableMap(fields);
    }
}
