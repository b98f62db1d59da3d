package Jeval;

import java.util.HashMap;
import java.util.Map;

/** The slots of the variables that a VM's caller has named, so that setting or reading one needs no native call. */
final class NameCache {
    static final int UNKNOWN = -1;

    private static final int RECENT_NAMES = 128;
    private static final Entry[] NO_RECENT_NAMES = new Entry[1];
    /** Not null, or a null name would match it. */
    private static final Object NO_NAME = new Object();

    // The first variables that were set, which are often all. VM.setVar looks at the very first itself.
    Object firstName = NO_NAME;
    int firstSlot;
    private Object secondName = NO_NAME;
    private int secondSlot;
    private Object thirdName = NO_NAME;
    private int thirdSlot;

    /** By the hash of the name, and compared by identity: most callers pass the same string each time. */
    private Entry[] recent = NO_RECENT_NAMES;
    private final Map<String, Entry> all = new HashMap<>();

    private static final class Entry {
        final String name;
        final int slot;

        Entry(String name, int slot) {
            this.name = name;
            this.slot = slot;
        }
    }

    /** The slot of a name, or {@link #UNKNOWN}. */
    int find(String name) {
        if (name == secondName) {
            return secondSlot;
        }
        return name == thirdName ? thirdSlot : findRecent(name);
    }

    private int findRecent(String name) {
        Entry[] table = recent;
        Entry entry = table[name.hashCode() & (table.length - 1)];
        return entry != null && entry.name == name ? entry.slot : findByEquality(name);
    }

    private int findByEquality(String name) {
        Entry entry = all.get(name);
        if (entry == null) {
            return UNKNOWN;
        }
        Entry[] table = recent;
        if (table == NO_RECENT_NAMES) {
            table = new Entry[RECENT_NAMES];
            recent = table;
        }
        table[name.hashCode() & (RECENT_NAMES - 1)] = entry.name == name ? entry : new Entry(name, entry.slot);
        return entry.slot;
    }

    void add(String name, int slot) {
        all.put(name, new Entry(name, slot));
    }

    /** Adds a variable that the caller has set, and so is likely to set again. */
    void addAssigned(String name, int slot) {
        add(name, slot);
        if (firstName == NO_NAME) {
            firstSlot = slot;
            firstName = name;
        } else if (secondName == NO_NAME) {
            secondSlot = slot;
            secondName = name;
        } else if (thirdName == NO_NAME) {
            thirdSlot = slot;
            thirdName = name;
        }
    }
}
