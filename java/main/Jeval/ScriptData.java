package Jeval;

import java.io.Writer;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.script.Bindings;
import javax.script.ScriptContext;

/** A script context's bindings as the variables of one run, and the way back for what that run assigns. */
final class ScriptData extends RuleData {
    private final Rule rule;
    private final Program program;
    private final ScriptContext context;
    private final ScriptScope scope;
    /** An earlier one hides a later one. */
    private final List<Bindings> bindings;
    /** So that each is looked up once. */
    private final Map<String, Variable> found = new HashMap<>();

    /** A variable's content, and its name as the caller spelled it. */
    private record Variable(String key, Object content) {}

    /** {@code rule} is made from {@code program}. */
    ScriptData(Rule rule, Program program, ScriptContext context, ScriptScope scope) {
        super(rule, Map.of());
        this.rule = rule;
        this.program = program;
        this.context = context;
        this.scope = scope;
        bindings = bindingsOf(context);
    }

    private static List<Bindings> bindingsOf(ScriptContext context) {
        List<Bindings> all = new ArrayList<>();
        for (int scope : context.getScopes()) {
            Bindings bindings = context.getBindings(scope);
            if (bindings != null) {
                all.add(bindings);
            }
        }
        return all;
    }

    /** Runs the program and gives its result. If that fails, no binding has changed. */
    Object run() {
        byte[] packed;
        try {
            Writer output = context.getWriter() != null ? context.getWriter() : Writer.nullWriter();
            packed = Native.runScript(rule.handle, this, peek(), output, program.isHot());
        } finally {
            Reference.reachabilityFence(rule);
        }
        // The result, the steps it took, whether the full reading ran, and then each assigned name and its value.
        List<?> outcome = (List<?>) Unpacker.unpack(packed);
        program.warm(program.heatOfARun + ((Double) outcome.get(1)).longValue());
        boolean isFull = (Double) outcome.get(2) != 0;
        for (int index = 3; index < outcome.size(); index += 2) {
            assign((String) outcome.get(index), outcome.get(index + 1), isFull);
        }
        return outcome.get(0);
    }

    private void assign(String name, Object value, boolean isFull) {
        Variable old = found.computeIfAbsent(name, this::find);
        Map<String, Object> fromFullRuns = scope.fromFullRuns();
        if (isFull && value instanceof Double && (old.content() == HostObjects.MISSING || isFromFullRuns(name))) {
            fromFullRuns.put(name, value);
        } else {
            fromFullRuns.remove(name);
        }
        context.setAttribute(old.key(), value, ScriptContext.ENGINE_SCOPE);
    }

    @Override
    Object variable(String name) {
        return found.computeIfAbsent(name, this::find).content();
    }

    private Variable find(String name) {
        for (Bindings each : bindings) {
            Object content = HostObjects.field(each, name);
            if (content != HostObjects.MISSING) {
                return new Variable(name, content);
            }
            if (HostObjects.keySpelling(each, name) instanceof String key) {
                return new Variable(key, HostObjects.field(each, key));
            }
        }
        return new Variable(name, HostObjects.MISSING);
    }

    @Override
    List<String> suggestions() {
        return bindings.stream().flatMap(each -> HostObjects.fieldNames(each, MOST_SUGGESTIONS).stream()).toList();
    }

    @Override
    boolean isFromFullRuns(String name) {
        Object written = scope.fromFullRuns().get(name);
        return written != null && written == variable(name);
    }

    /**
     * Called by Rust for a hot reading on numbers alone. {@code cells} has its variables and then a place for the
     * result. Gives whether a kernel has run on them.
     */
    boolean runKernel(long reading, double[] cells) {
        int[] slots = new int[cells.length - 1];
        for (int slot = 0; slot < slots.length; slot++) {
            slots[slot] = slot;
        }
        Kernel kernel = program.newKernel(reading, slots);
        if (kernel != null) {
            cells[slots.length] = VM.runOnce(kernel, cells);
        }
        return kernel != null;
    }
}
