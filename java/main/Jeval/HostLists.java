package Jeval;

import java.lang.reflect.Array;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;

/** Reads the caller's collections and arrays by index. */
final class HostLists {
    private HostLists() {}

    /** The elements of an object that is no optional, or null if it is no list. It copies only what has no index. */
    static List<?> of(Object object) {
        if (object instanceof RandomAccess && object instanceof List<?> list) {
            return list;
        }
        if (object instanceof Collection<?> collection && !(object instanceof Map)) {
            return new ArrayList<>(collection);
        }
        return object != null && object.getClass().isArray() ? new ArrayView(object) : null;
    }

    /** Whether {@link #of} would copy an object. */
    static boolean needsCopy(Object object) {
        return !(object instanceof RandomAccess && object instanceof List) && object instanceof Collection;
    }

    /** The size of what {@link #of} gives, or -1 for null. It copies nothing. */
    static int size(Object object) {
        if (object instanceof Collection<?> collection) {
            return object instanceof Map ? -1 : collection.size();
        }
        return object != null && object.getClass().isArray() ? Array.getLength(object) : -1;
    }

    private static final class ArrayView extends AbstractList<Object> implements RandomAccess {
        private final Object array;

        ArrayView(Object array) {
            this.array = array;
        }

        @Override
        public Object get(int index) {
            return Packer.element(array, index);
        }

        @Override
        public int size() {
            return Array.getLength(array);
        }
    }
}
