package Jeval;

import java.math.BigDecimal;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What the kernel of a decimal rule calls beside {@link RuleValues}.
 *
 * <p>Such a kernel holds each number as the double that spells it, as the interpreter does. A number that no double
 * spells is a surprise, both where it comes from the data and where it is computed.
 */
final class RuleDecimals {
    private RuleDecimals() {}

    /** Passes whatever the data has given. A number becomes a {@code Double}. */
    static Object admit(Object given) {
        Object object = given instanceof Number || given instanceof String ? given : HostObjects.content(given);
        if (!HostObjects.isNumber(object)) {
            return object;
        }
        RuleValues.refuse(!HostObjects.isItsDouble(object));
        return checked(HostObjects.number(object));
    }

    /** Rust gives NaN for an error and for a long result. No zero has a sign. */
    static double checked(double number) {
        RuleValues.refuse(!(Math.abs(number) < HostObjects.LEAST_LONG_NUMBER));
        return number + 0.0;
    }

    /** As {@link RuleValues#whole}, for an admitted object. Only a flat list is copied, as its numbers are checked. */
    static Object whole(Object object) {
        if (object instanceof String || object == null || object instanceof Double) {
            return RuleValues.whole(object);
        }
        if (object instanceof Collection<?> collection && !(object instanceof Map)) {
            RuleValues.refuse(collection.size() > RuleValues.LONGEST_LIST);
            for (Object element : collection) {
                RuleValues.refuse(HostObjects.text(element) == null && !(admit(element) instanceof Double));
            }
        } else {
            RuleValues.refuse(HostObjects.text(object) == null);
        }
        return RuleValues.whole(object);
    }

    static Object inRust(int operation, Object[] operands) {
        return RuleValues.inRust(operation, operands, true);
    }

    static Object result(Object whole) {
        return whole instanceof Double number ? decimal(number) : otherResult(whole);
    }

    private static Object otherResult(Object whole) {
        if (whole instanceof List<?> list) {
            return list.stream().map(RuleDecimals::result).toList();
        }
        if (whole instanceof Map<?, ?> record) {
            Map<Object, Object> fields = new LinkedHashMap<>();
            record.forEach((name, value) -> fields.put(name, result(value)));
            return Collections.unmodifiableMap(fields);
        }
        return whole;
    }

    /** The decimal with the fewest places that a double spells. */
    private static BigDecimal decimal(double number) {
        double scale = 1;
        for (int decimals = 0; decimals <= HostObjects.DIGITS_OF_A_DOUBLE; decimals++) {
            double units = checked(Math.rint(number * scale));
            if (units / scale == number) {
                return BigDecimal.valueOf((long) units, decimals);
            }
            scale *= 10;
        }
        throw RuleValues.SURPRISE;
    }
}
