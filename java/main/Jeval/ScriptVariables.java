package Jeval;

import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import javax.script.Bindings;
import javax.script.ScriptContext;
import javax.script.ScriptException;

/** Carries a program's variables from a script context's bindings to a VM, and what the run assigned back again. */
final class ScriptVariables {
    /** A NaN that no calculation gives. A variable that still holds it after a run was not assigned. */
    private static final double UNASSIGNED = Double.longBitsToDouble(0x7FF8_5C21_9700_0001L);

    private final Program program;
    /** The variables that need a value when a run starts. */
    private final Set<String> inputs;
    /** The variables that a run may assign. */
    private final List<String> outputs;

    /** A binding, with its key as the caller spelled it. */
    private record Binding(String key, Object value) {}

    ScriptVariables(Program program) {
        this.program = program;
        inputs = new LinkedHashSet<>(Values.list(Native.programInputs(program.handle), String.class));
        outputs = Values.list(Native.programOutputs(program.handle), String.class);
        Reference.reachabilityFence(program);
    }

    /** Runs the program on a new VM. If that fails, no binding has changed. */
    double run(VM vm, ScriptContext context) throws ScriptException {
        for (String name : outputs) {
            if (!inputs.contains(name)) {
                vm.setVar(name, UNASSIGNED);
            }
        }
        load(vm, context);
        long[] before = new long[outputs.size()];
        for (int index = 0; index < before.length; index++) {
            before[index] = Double.doubleToRawLongBits(vm.getVar(outputs.get(index)));
        }

        double result = vm.run(program.commands);

        for (int index = 0; index < before.length; index++) {
            String name = outputs.get(index);
            double value = vm.getVar(name);
            if (Double.doubleToRawLongBits(value) != before[index]) {
                Binding old = find(name, context);
                context.setAttribute(old == null ? name : old.key(), value, ScriptContext.ENGINE_SCOPE);
            }
        }
        return result;
    }

    private void load(VM vm, ScriptContext context) throws ScriptException {
        boolean isAnyUnbound = false;
        for (String name : inputs) {
            Binding binding = find(name, context);
            if (binding == null) {
                isAnyUnbound = true;
            } else if (binding.value() instanceof Number number) {
                vm.setVar(name, number.doubleValue());
            } else if (binding.value() instanceof Boolean truth) {
                vm.setVar(name, truth ? 1 : 0);
            } else {
                Object found = binding.value() == null ? null : binding.value().getClass();
                throw new ScriptException("the binding `" + name + "` is no number: " + found);
            }
        }
        if (isAnyUnbound) {
            requireOnlyConstantsUnbound(context);
        }
    }

    /** A VM has presets such as {@code B}, which must not stand in for a missing binding. */
    private void requireOnlyConstantsUnbound(ScriptContext context) {
        List<String> keys = new ArrayList<>();
        for (int scope : context.getScopes()) {
            Bindings bindings = context.getBindings(scope);
            if (bindings != null) {
                keys.addAll(bindings.keySet());
            }
        }
        Native.requireInputs(program.handle, Values.names(keys));
        Reference.reachabilityFence(program);
    }

    /** The binding in the innermost scope whose key spells this normalized name, or null. */
    private static Binding find(String name, ScriptContext context) {
        for (int scope : context.getScopes()) {
            Bindings bindings = context.getBindings(scope);
            if (bindings == null) {
                continue;
            }
            if (bindings.containsKey(name)) {
                return new Binding(name, bindings.get(name));
            }
            for (String key : bindings.keySet()) {
                if (!isAscii(key) && Native.normalizeName(key).equals(name)) {
                    return new Binding(key, bindings.get(key));
                }
            }
        }
        return null;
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
}
