package Jeval;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;

/** Collections as the arrays that Rust takes and gives. */
final class Values {
    private Values() {}

    /** None may be null. */
    static String[] names(Collection<String> names) {
        return List.copyOf(names).toArray(new String[0]);
    }

    /** An array of names from Rust, as the strings that a map finds by identity. */
    static String[] interned(Object[] names) {
        String[] interned = new String[names.length];
        for (int index = 0; index < interned.length; index++) {
            interned[index] = ((String) names[index]).intern();
        }
        return interned;
    }

    /** An array from Rust as an unmodifiable list. */
    static <T> List<T> list(Object[] items, Class<T> type) {
        List<T> list = new ArrayList<>(items.length);
        for (Object item : items) {
            list.add(type.cast(item));
        }
        return Collections.unmodifiableList(list);
    }
}
