package Jeval;

import java.io.Flushable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;

/**
 * The boundary with Rust; {@code src/ffi/jvm} describes each method. Rust trusts its callers here: they pass no null,
 * and keep the owner of each handle reachable until the call returns.
 *
 * <p>Jeval's own classes are passed as {@code Object}, so that no signature names a package that may be relocated.
 */
final class Native {
    private Native() {}

    static native String libraryVersion();
    static native long own(Object owner, long handle);
    static native void free(long handle);
    static native long footprint();

    static native long newCompiler(boolean isDecimal);
    static native long copyCompiler(long base);
    static native void closeCompiler(long compiler);
    static native long compile(long compiler, String source);
    static native long trial(long compiler, String source);
    static native long trialProgram(long trial);
    static native void trialSucceeded(long trial, long compiler);
    static native void define(long compiler, String source);
    static native void defineHost(long compiler, String name, int arity, long key);
    static native void defineValues(long compiler, String name, int arity, long key);
    static native Object[] check(long compiler, String source, String[] known);
    static native long decode(long compiler, String text);

    static native long assemble(String text, long[] origins);
    static native long[] hostKeys(long program);
    static native int[] commandClasses(long program);
    static native boolean mayRunLong(long program);
    static native boolean isDecimal(long program);
    static native String encode(long program);
    static native String compiledLine(long program, int index);
    static native String writtenLine(String className, String name, double number, int[] integers);

    static native long newVm();
    static native double[] presets();
    static native void closeVm(Object vm);
    static native int setVar(Object vm, String name, double value);
    static native int slotOf(Object vm, String name);
    static native double getVar(Object vm, String name);
    static native void setValue(Object vm, String name, byte[] packed);
    static native byte[] getValue(Object vm, String name);
    static native void clear(Object vm);
    static native void setMemoryLimit(Object vm, long bytes);
    static native long memoryLimit(Object vm);
    static native void setStepLimit(Object vm, long steps);
    static native void setSeed(Object vm, long seed);
    static native void setThreads(Object vm, int threads);
    static native long stepLimit(Object vm);
    static native long seed(Object vm);
    static native long takeRun(Object vm, long state);
    static native long takeSteps(Object vm, long state);
    static native long[] bind(Object vm, long program);
    static native double run(Object vm, long program, Object[] hosts);
    static native byte[] runValue(Object vm, long program, Object[] hosts);
    static native double runPlain(Object owner, long program, long reading, double a, double b, double c, double d);
    static native void runArrays(
            Object vm, long program, Object[] hosts, String[] names, int[] places, double[][] arrays);
    static native void runBuffers(
            Object vm, long program, Object[] hosts, String[] names, Object[] buffers, int[] swapped);

    static native long newScriptCompiler();
    static native long layerCompilers(long top, long base);
    static native byte[] runScript(long rule, Object data, byte[] peeked, Object output, boolean isHot);
    static native String normalizeName(String name);

    static native int[] readsNames(long program, String[] names);
    static native double[] runRows(Object vm, long program, Object[] hosts, String[] names, double[][] numbers,
            int[][] codes, byte[][] values, int rows, boolean refusesTotals);

    static native long newRule(long program);
    static native Object[] calledNames(String source);
    static native long compileRule(String source, String[] names, int[] arities);
    static native Object[] ruleNames(long rule);
    static native int[] ruleHosts(long rule);
    static native Object ruleTypeError(long rule, String message);
    static native double ruleNumber(long rule, Object[] hosts, Object data, byte[] peeked, Object vm);
    static native byte[] ruleValue(long rule, Object[] hosts, Object data, byte[] peeked);
    static native Object[] ruleClass(String javaPackage, long rule, Object data, byte[] peeked, boolean takesMaps);
    static native int operationNamed(String name);
    static native byte[] operate(int operation, byte[] operands, boolean isDecimal);
    static native byte[] copy(byte[] value);
    static native double decimalUnary(int operation, double a);
    static native double decimalBinary(int operation, double a, double b);

    static native long newCalculator();
    static native double calculate(long calculator, String source, Object output);
    static native byte[] calculateValue(long calculator, String source, Object output);

    static native byte[] mathClass(String javaPackage);
    static native byte[] kernelClass(String javaPackage, long program, long reading);
    static native byte[] functionClass(String javaPackage, long function, boolean takesArray);
    static native double unary(int operation, double a);
    static native double binary(int operation, double a, double b);
    static native double random(long seed, long run, long draws, double bound);
    static native void checkBudget(long program, long reading, int site, long limit, long taken);
    static native double interpret(long program, long reading, Object[] hosts, long stepLimit, long seed, long run,
            Object progress, double[] variables, boolean isCall, int index, double[] arguments, int liveDepth,
            int liveRegisters);

    static native long parse(String source);
    static native long parseWith(long compiler, String source);
    static native long parseBeside(long expression, String source);
    static native long number(double value);
    static native String text(long expression);
    static native boolean areEqual(long a, long b);
    static native long compileExpression(long expression);
    static native Object[] variables(long expression);
    static native Object[] checkExpression(long expression, String[] known);
    static native long substitute(long expression, String variable, long replacement);
    static native long simplify(long expression, byte[] values);
    static native long derivative(long expression, String variable);
    static native long function(long expression, String[] parameters);
    static native double callFunction(long function, Object[] hosts, double[] arguments);
    static native Object[] save(long expression);
    static native int signature(int arity, boolean takesValues);
    static native long load(String text, long[] keys, int[] signatures);

    /** Called by Rust. */
    private static RuntimeException exception(String kind, String report, int start, int end) {
        return switch (kind) {
            case "argument" -> new IllegalArgumentException(report);
            case "busy" -> new ConcurrentModificationException(report);
            case "panic" -> new IllegalStateException(report);
            default -> new JevalException(
                    JevalException.Kind.valueOf(kind.toUpperCase(Locale.ROOT)), report, start, end);
        };
    }

    /** Called by Rust. */
    @SuppressWarnings("unchecked")
    private static double callHost(Object[] hosts, int index, int arity, double a, double b, double[] all) {
        return switch (arity) {
            case 1 -> ((DoubleUnaryOperator) hosts[index]).applyAsDouble(a);
            case 2 -> ((DoubleBinaryOperator) hosts[index]).applyAsDouble(a, b);
            default -> ((ToDoubleFunction<double[]>) hosts[index]).applyAsDouble(all);
        };
    }

    /** Called by Rust. */
    private static byte[] callValues(Object[] hosts, int index, byte[] arguments, long memoryLimit) {
        Object[] values = ((List<?>) Unpacker.unpack(arguments)).toArray();
        return Packer.pack(((HostFunctions.OnValues) hosts[index]).function().apply(values), memoryLimit);
    }

    /** Called by Rust: what {@code except} learns of a host function's exception, or null if it may not catch it. */
    private static String catchableMessage(Throwable thrown) {
        if (!HostFunctions.isCatchable(thrown)) {
            return null;
        }
        String message = thrown.getMessage();
        return message != null ? message : thrown.getClass().getName();
    }

    /** Called by Rust. {@code output} is a stream or a writer. */
    private static void print(Object output, String line) {
        try {
            ((Appendable) output).append(line);
            ((Flushable) output).flush();
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    /** Called by Rust. */
    private static int runKernel(Object data, long reading, double[] cells) {
        return ((ScriptData) data).runKernel(reading, cells) ? 1 : 0;
    }

    /** Called by Rust. */
    private static byte[] ruleAnswer(Object data, int request, int subject, int index, String name, long memoryLimit) {
        return ((RuleData) data).answer(request, subject, index, name, memoryLimit);
    }

    /** Called by Rust. */
    private static void forgetBindings(Object vm) {
        ((VM) vm).forgetBindings();
    }

    /** Called by Rust. */
    private static boolean isInterrupted() {
        return Thread.currentThread().isInterrupted();
    }
}
