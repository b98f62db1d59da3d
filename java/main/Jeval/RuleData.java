package Jeval;

import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The caller's data for one run of a rule in the interpreter. {@code src/ffi/jvm/objects.rs} is the other side.
 *
 * <p>A map's numbers and texts go to Rust at the start, in one array. For the rest Rust asks as the run reaches it, and
 * knows each list and record by its place in {@link #objects}.
 */
class RuleData {
    // What the first array says of a name in place of its value.
    private static final Packer.Mark ABSENT = new Packer.Mark((byte) 'a');
    private static final Packer.Mark BEHIND_GETTER = new Packer.Mark((byte) 'g');
    private static final Packer.Mark NO_NUMBER = new Packer.Mark((byte) 'o');
    /** The variable's number follows. */
    private static final Packer.Mark FROM_FULL_RUNS = new Packer.Mark((byte) 'u');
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
    private static final int COUNT = 7;

    /** So many names are enough to look for one to suggest. */
    static final int MOST_SUGGESTIONS = 1_000;
    /** What each element of a copied collection counts against the memory limit. */
    private static final int BYTES_OF_A_REFERENCE = 4;

    private final Rule rule;
    private final Object data;
    /** If the data is a map: the content of each of the rule's names. */
    private final Object[] entries;
    private List<Object> objects;
    /** The copy of each collection that has no index, and how many elements these have in all. */
    private Map<Object, List<?>> copies;
    private long copied;
    /** Whether Rust has refused to start the run for want of a variable. */
    private boolean lacksVariable;
    private boolean looksAtEveryKey;

    RuleData(Rule rule, Object data) {
        this.rule = rule;
        this.data = Objects.requireNonNull(data, "data");
        entries = data instanceof Map ? new Object[rule.names.length] : null;
        String refusal = entries == null ? whyNoData(data) : null;
        if (refusal != null) {
            Object error = Native.ruleTypeError(rule.handle, refusal);
            Reference.reachabilityFence(rule);
            throw (JevalException) error;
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

    /** Whether a field that was not found in an object is missing. If not, the object is no record. */
    static boolean mayLackFields(Object object) {
        return object instanceof Map<?, ?> map ? HostObjects.hasTextKeys(map) : whyNoData(object) == null;
    }

    /**
     * The content of a variable in a map, or {@link HostObjects#MISSING}. Only a name that is not ASCII is sought in
     * other spellings, as most misses must not cost a look at each key.
     */
    static Object entry(Map<?, ?> map, String name) {
        Object content = HostObjects.field(map, name);
        if (content != HostObjects.MISSING) {
            return content;
        }
        if (name.equals("pi")) {
            return HostObjects.field(map, "π");
        }
        return RuleValues.isAscii(name) ? content : entryInAnySpelling(map, name);
    }

    private static Object entryInAnySpelling(Map<?, ?> map, String name) {
        Object key = HostObjects.keySpelling(map, name);
        return key == null ? HostObjects.MISSING : HostObjects.content(map.get(key));
    }

    /** The content of a variable, or {@link HostObjects#MISSING}, if the data is a map. */
    Object variable(String name) {
        Map<?, ?> map = (Map<?, ?>) data;
        Object content = entry(map, name);
        return content == HostObjects.MISSING && looksAtEveryKey ? entryInAnySpelling(map, name) : content;
    }

    /** Whether only runs in the full reading have set a variable, which then hides no function. */
    boolean isFromFullRuns(String name) {
        return false;
    }

    /** The names to suggest for a missing variable. */
    List<String> suggestions() {
        return HostObjects.fieldNames(data, MOST_SUGGESTIONS);
    }

    /** Runs the rule. The variables and the limits of {@code vm} apply, unless that is null. */
    double number(Object[] hosts, VM vm) {
        try {
            return Native.ruleNumber(rule.handle, hosts, this, peek(), vm);
        } catch (JevalException error) {
            return withEveryKey(error).number(hosts, vm);
        } finally {
            Reference.reachabilityFence(rule);
        }
    }

    Object value(Object[] hosts) {
        try {
            return Unpacker.unpack(Native.ruleValue(rule.handle, hosts, this, peek()));
        } catch (JevalException error) {
            return withEveryKey(error).value(hosts);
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

    /** The same data with a look at each key, if the run has not started and that finds more. Otherwise it throws. */
    private RuleData withEveryKey(JevalException error) {
        if (!lacksVariable || entries == null || looksAtEveryKey) {
            throw error;
        }
        RuleData again = new RuleData(rule, data);
        again.looksAtEveryKey = true;
        for (int index = 0; index < entries.length; index++) {
            if (entries[index] == HostObjects.MISSING && again.variable(rule.names[index]) != HostObjects.MISSING) {
                return again;
            }
        }
        throw error;
    }

    /** Packs what can be told of each name without a getter. */
    final byte[] peek() {
        Object[] peeked = new Object[rule.names.length];
        Map<String, ?> getters = entries == null ? ClassFields.of(data.getClass()) : null;
        for (int index = 0; index < peeked.length; index++) {
            if (getters != null) {
                peeked[index] = getters.containsKey(rule.names[index]) ? BEHIND_GETTER : ABSENT;
                continue;
            }
            Object content = variable(rule.names[index]);
            entries[index] = content;
            boolean isSimple = content == null || HostObjects.isNumber(content)
                    || content instanceof String text && RuleValues.isPlain(text);
            peeked[index] = isSimple ? content : content == HostObjects.MISSING ? ABSENT : NO_NUMBER;
            if (isFromFullRuns(rule.names[index])) {
                peeked[index] = new Packer.Marked(FROM_FULL_RUNS, content);
            }
        }
        return Packer.packEach(peeked);
    }

    /** Called by Rust. {@code subject} is the place of a name or of an object. Gives null for a missing field. */
    final byte[] answer(int request, int subject, int index, String name, long memoryLimit) {
        return switch (request) {
            case VARIABLE ->
                part(entries != null ? entries[subject] : HostObjects.field(data, rule.names[subject]), memoryLimit);
            case FIELD -> field(objects.get(subject), name, memoryLimit);
            case ELEMENT -> part(HostObjects.content(HostLists.of(objects.get(subject)).get(index)), memoryLimit);
            case LENGTH -> fixLength(subject, memoryLimit);
            case COUNT -> Packer.pack(HostLists.size(objects.get(subject)), memoryLimit);
            case FIELD_NAMES -> fieldNames(objects.get(subject), memoryLimit);
            case COPY -> Packer.pack(objects.get(subject), memoryLimit);
            case SUGGESTIONS -> {
                lacksVariable = true;
                yield Packer.packNames(suggestions(), memoryLimit);
            }
            default -> throw new IllegalStateException("there is no request " + request);
        };
    }

    /** What is no value, such as half of a surrogate pair, passes as a record. It is an error only if that is read. */
    private byte[] part(Object content, long memoryLimit) {
        if (content == null || HostObjects.isNumber(content)) {
            return Packer.pack(content, memoryLimit);
        }
        String text = HostObjects.text(content);
        if (text != null && Packer.loneSurrogate(text) < 0) {
            return Packer.pack(text, memoryLimit);
        }
        if (objects == null) {
            objects = new ArrayList<>();
        }
        objects.add(text != null ? text : content);
        boolean isRecord = text != null || HostObjects.hasFields(content);
        return Packer.packEach(new Object[] {isRecord ? RECORD : LIST, objects.size() - 1});
    }

    /** Packing an object that is no value gives the reason. */
    private byte[] field(Object record, String name, long memoryLimit) {
        Object content = HostObjects.field(record, name);
        if (content != HostObjects.MISSING) {
            return part(content, memoryLimit);
        }
        return mayLackFields(record) ? null : Packer.pack(record, memoryLimit);
    }

    private static byte[] fieldNames(Object record, long memoryLimit) {
        List<String> names = HostObjects.fieldNames(record, Integer.MAX_VALUE);
        boolean isValue = record instanceof Map<?, ?> map
                ? names.size() == map.size() && HostObjects.repeatedName(map) == null : whyNoData(record) == null;
        return isValue ? Packer.packNames(names, memoryLimit) : Packer.pack(record, memoryLimit);
    }

    /** Rust asks this before any element. A collection with no index is copied now, once however it is reached. */
    private byte[] fixLength(int object, long memoryLimit) {
        Object list = objects.get(object);
        if (HostLists.needsCopy(list)) {
            copies = copies != null ? copies : new IdentityHashMap<>();
            copied += copies.containsKey(list) ? 0 : HostLists.size(list);
            if (copied > memoryLimit / BYTES_OF_A_REFERENCE) {
                return Packer.packTooLarge();
            }
            objects.set(object, copies.computeIfAbsent(list, HostLists::of));
        }
        return Packer.pack(HostLists.size(objects.get(object)), memoryLimit);
    }
}
