package Jeval;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The caller's variables for one run with no VM. Rust asks for those that the program names, and no others. */
class HostData {
    // The answers of `kind`, which src/ffi/jvm/data.rs reads.
    private static final int NOTHING = 0;
    private static final int NUMBER = 1;
    private static final int OTHER = 2;

    /** So many names are enough to look for one to suggest. */
    private static final int MOST_SUGGESTIONS = 1_000;

    /** The maps and objects whose fields are the variables. An earlier one hides a later one. */
    private final List<?> scopes;
    /** So that a getter runs once, however often Rust asks. */
    private final Map<String, Variable> found = new HashMap<>();

    /** A variable's content, and its name as the caller spelled it. */
    record Variable(String key, Object content) {}

    HostData(List<?> scopes) {
        this.scopes = scopes;
    }

    /** The variable of a normalized name. Its content is {@link HostObjects#MISSING} if there is none. */
    final Variable variable(String name) {
        Variable variable = found.get(name);
        if (variable == null) {
            variable = find(name);
            found.put(name, variable);
        }
        return variable;
    }

    private Variable find(String name) {
        for (Object scope : scopes) {
            Object content = HostObjects.field(scope, name);
            if (content != HostObjects.MISSING) {
                return new Variable(name, content);
            }
            for (String key : HostObjects.fieldNames(scope, Integer.MAX_VALUE)) {
                if (!isAscii(key) && Native.normalizeName(key).equals(name)) {
                    return new Variable(key, HostObjects.field(scope, key));
                }
            }
        }
        return new Variable(name, HostObjects.MISSING);
    }

    /** Such a key is its own normal form. */
    private static boolean isAscii(String key) {
        for (int index = 0; index < key.length(); index++) {
            if (key.charAt(index) > 0x7F) {
                return false;
            }
        }
        return true;
    }

    /** Called by Rust. */
    final int kind(String name) {
        Object content = variable(name).content();
        if (content == HostObjects.MISSING) {
            return NOTHING;
        }
        return HostObjects.isNumber(content) ? NUMBER : OTHER;
    }

    /** Called by Rust: whether only runs in the full reading have set a variable, which then hides no function. */
    boolean isFromFullRuns(String name) {
        return false;
    }

    /** Called by Rust: the names to suggest for a missing variable. */
    final Object[] names() {
        return scopes.stream().flatMap(scope -> HostObjects.fieldNames(scope, MOST_SUGGESTIONS).stream()).toArray();
    }

    /**
     * Called by Rust: packs the part of a variable that {@code fields} lead to, and puts the number that it followed in
     * {@code followed}. Where a field is missing, it packs only the names beside it, for the error to suggest.
     */
    final byte[] read(String name, Object[] fields, int[] followed, long memoryLimit) {
        Object part = variable(name).content();
        for (Object field : fields) {
            if (!HostObjects.hasFields(part)) {
                break;
            }
            Object next = HostObjects.field(part, (String) field);
            if (next == HostObjects.MISSING) {
                List<String> names = HostObjects.fieldNames(part, MOST_SUGGESTIONS);
                return names.isEmpty() ? Packer.pack(part, memoryLimit) : Packer.packNames(names, memoryLimit);
            }
            part = next;
            followed[0]++;
        }
        return Packer.pack(part, memoryLimit);
    }
}
