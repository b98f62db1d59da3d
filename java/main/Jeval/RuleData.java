package Jeval;

import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The caller's data for one run of a rule in the interpreter. {@code src/ffi/jvm/objects.rs} is the other side.
 *
 * <p>A map's numbers and texts go to Rust at the start, in one array. For the rest Rust asks as the run reaches it, and
 * knows each list and record by its place in {@link #objects}.
 */
final class RuleData {
    // What the first array says of a name in place of its value.
    private static final Packer.Mark ABSENT = new Packer.Mark((byte) 'a');
    private static final Packer.Mark BEHIND_GETTER = new Packer.Mark((byte) 'g');
    private static final Packer.Mark NO_NUMBER = new Packer.Mark((byte) 'o');
    // What an answer says in place of a value. The number of the object follows.
    private static final Packer.Mark LIST = new Packer.Mark((byte) 'l');
    private static final Packer.Mark RECORD = new Packer.Mark((byte) 'r');

    // The requests.
    private static final int VARIABLE = 0;
    private static final int FIELD = 1;
    private static final int ELEMENT = 2;
    private static final int LENGTH = 3;
    private static final int FIELD_NAMES = 4;
    private static final int COPY = 5;
    private static final int SUGGESTIONS = 6;

    /** So many names are enough to look for one to suggest. */
    private static final int MOST_SUGGESTIONS = 1_000;

    private final Rule rule;
    private final Object data;
    /** If the data is a map: the content of each of the rule's names. */
    private final Object[] entries;
    private List<Object> objects;

    RuleData(Rule rule, Object data) {
        this.rule = rule;
        this.data = Objects.requireNonNull(data, "data");
        entries = data instanceof Map ? new Object[rule.names.length] : null;
        String refusal = entries == null ? whyNoData(data) : null;
        if (refusal != null) {
            throw new JevalException(JevalException.Kind.TYPE, refusal, 0, 0);
        }
    }

    /** Why an object has no fields that a formula may read, or null if it has. */
    static String whyNoData(Object data) {
        if (data instanceof Map) {
            return null;
        }
        return HostObjects.hasFields(data) ? ClassFields.whyUnreadable(data.getClass())
                : "the data must be a map, a record or a bean";
    }

    /** The content of a variable in a map, or {@link HostObjects#MISSING}. */
    static Object entry(Map<?, ?> map, String name) {
        Object content = HostObjects.field(map, name);
        return content == HostObjects.MISSING && name.equals("pi") ? HostObjects.field(map, "π") : content;
    }

    /** Runs the rule. The variables and the limits of {@code vm} apply, unless that is null. */
    double number(Object[] hosts, VM vm) {
        try {
            return Native.ruleNumber(rule.handle, hosts, this, peek(), vm);
        } catch (JevalException error) {
            return withNormalKeys(error).number(hosts, vm);
        } finally {
            Reference.reachabilityFence(rule);
        }
    }

    Object value(Object[] hosts) {
        try {
            return Unpacker.unpack(Native.ruleValue(rule.handle, hosts, this, peek()));
        } catch (JevalException error) {
            return withNormalKeys(error).value(hosts);
        } finally {
            Reference.reachabilityFence(rule);
        }
    }

    /** The class file of a kernel for data like this, and its packed constants. Null if the rule can have none. */
    Object[] writeKernel(boolean takesMaps) {
        try {
            return Native.ruleClass(Kernel.PACKAGE, rule.handle, this, peek(), takesMaps);
        } finally {
            Reference.reachabilityFence(rule);
        }
    }

    /**
     * The same data with its keys normalized as names are, if that may mend the error. Otherwise it throws that. Doing
     * so for every run would take a look at each key.
     */
    private RuleData withNormalKeys(JevalException error) {
        if (error.kind() != JevalException.Kind.NAME || entries == null) {
            throw error;
        }
        Map<String, Object> normal = new HashMap<>();
        for (int index = 0; index < entries.length; index++) {
            if (entries[index] != HostObjects.MISSING) {
                normal.put(rule.names[index], entries[index]);
            }
        }
        int found = normal.size();
        for (String key : HostObjects.fieldNames(data, Integer.MAX_VALUE)) {
            String name = RuleValues.isAscii(key) ? key : Native.normalizeName(key);
            if (!name.equals(key) && List.of(rule.names).contains(name) && !normal.containsKey(name)) {
                normal.put(name, HostObjects.field(data, key));
            }
        }
        if (normal.size() == found) {
            throw error;
        }
        return new RuleData(rule, normal);
    }

    /** Packs what can be told of each name without a getter. */
    private byte[] peek() {
        Object[] peeked = new Object[rule.names.length];
        Map<String, ?> getters = entries == null ? ClassFields.of(data.getClass()) : null;
        for (int index = 0; index < peeked.length; index++) {
            if (getters != null) {
                peeked[index] = getters.containsKey(rule.names[index]) ? BEHIND_GETTER : ABSENT;
                continue;
            }
            Object content = entry((Map<?, ?>) data, rule.names[index]);
            entries[index] = content;
            boolean isSimple = content == null || HostObjects.isNumber(content)
                    || content instanceof String text && RuleValues.isPlain(text);
            peeked[index] = isSimple ? content : content == HostObjects.MISSING ? ABSENT : NO_NUMBER;
        }
        return Packer.packEach(peeked);
    }

    /** Called by Rust. {@code subject} is the place of a name or of an object. Gives null for a missing field. */
    byte[] answer(int request, int subject, int index, String name, long memoryLimit) {
        return switch (request) {
            case VARIABLE ->
                part(entries != null ? entries[subject] : HostObjects.field(data, rule.names[subject]), memoryLimit);
            case FIELD -> field(objects.get(subject), name, memoryLimit);
            case ELEMENT -> part(HostObjects.content(list(subject).get(index)), memoryLimit);
            case LENGTH -> Packer.pack(list(subject).size(), memoryLimit);
            case FIELD_NAMES -> fieldNames(objects.get(subject), memoryLimit);
            case COPY -> Packer.pack(objects.get(subject), memoryLimit);
            case SUGGESTIONS -> Packer.packNames(HostObjects.fieldNames(data, MOST_SUGGESTIONS), memoryLimit);
            default -> throw new IllegalStateException("there is no request " + request);
        };
    }

    private byte[] part(Object content, long memoryLimit) {
        if (content == null || HostObjects.isNumber(content) || HostObjects.text(content) != null) {
            return Packer.pack(content, memoryLimit);
        }
        if (objects == null) {
            objects = new ArrayList<>();
        }
        objects.add(content);
        return Packer.packEach(new Object[] {HostObjects.hasFields(content) ? RECORD : LIST, objects.size() - 1});
    }

    /** Packing an object that is no value gives the reason. */
    private byte[] field(Object record, String name, long memoryLimit) {
        Object content = HostObjects.field(record, name);
        if (content != HostObjects.MISSING) {
            return part(content, memoryLimit);
        }
        return whyNoData(record) == null ? null : Packer.pack(record, memoryLimit);
    }

    private static byte[] fieldNames(Object record, long memoryLimit) {
        List<String> names = HostObjects.fieldNames(record, Integer.MAX_VALUE);
        boolean isValue = record instanceof Map<?, ?> map ? names.size() == map.size() : whyNoData(record) == null;
        return isValue ? Packer.packNames(names, memoryLimit) : Packer.pack(record, memoryLimit);
    }

    /** A collection with no index is copied once. */
    private List<?> list(int object) {
        List<?> list = HostLists.of(objects.get(object));
        objects.set(object, list);
        return list;
    }
}
