package Jeval;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;

/**
 * A formula as a value. It is immutable, and threads may share it.
 *
 * <p>It is serialized as source text, with that of the functions that it calls. One that calls a host function
 * serializes only if that function does.
 */
public final class Expression implements Serializable {
    private static final long serialVersionUID = 1L;

    // These two are set once, by the constructor or by readObject.
    private transient volatile long handle;
    private transient volatile HostFunctions hosts;

    private transient String text;
    private transient volatile Program program;
    /** A race on this costs only time. */
    private transient Rule rule;

    Expression(long handle, HostFunctions hosts) {
        this.handle = Handle.own(this, handle);
        this.hosts = hosts;
    }

    /**
     * Parses a formula that calls only built-in functions. {@link Compiler#parse} knows a compiler's too.
     *
     * @param formula the text
     * @return the formula as a value
     * @throws JevalException if the text has a mistake or is a script
     */
    public static Expression parse(String formula) {
        NativeLoader.require();
        return new Expression(Native.parse(Objects.requireNonNull(formula, "formula")), HostFunctions.NONE);
    }

    /**
     * Computes its number. Only the entries that the formula names are read, and only {@code pi} and {@code e} have
     * defaults. A formula that is used often becomes JVM code.
     *
     * @param values the variables
     * @return its value, which is NaN for null
     * @throws JevalException if a variable has no value, the run fails, or it gives no number
     */
    public double evaluate(Map<String, ?> values) {
        return rule().number(values);
    }

    /**
     * As {@link #evaluate(Map)}, on any data. A getter runs only if the formula reaches it, and may run more than once.
     *
     * @param data a map, a record or a bean, whose fields are the variables
     * @return its value, which is NaN for null
     * @throws JevalException if a variable has no value, the run fails, or it gives no number
     */
    public double evaluate(Object data) {
        return rule().number(data);
    }

    /**
     * As {@link #evaluate(Object)}, as a condition.
     *
     * @param data a map, a record or a bean, whose fields are the variables
     * @return false for 0, NaN and null, and true for any other number
     * @throws JevalException if a variable has no value, the run fails, or it gives no number
     */
    public boolean test(Object data) {
        return rule().test(data);
    }

    /**
     * As {@link #evaluate(Object)}, for a result of any kind.
     *
     * @param data a map, a record or a bean, whose fields are the variables
     * @return its value, as {@link VM#getValue} gives one
     * @throws JevalException if a variable has no value or the run fails
     */
    public Object value(Object data) {
        return rule().value(data);
    }

    /** {@return the variables that it reads, in order of first use, without {@code pi} and {@code e}} */
    public List<String> variables() {
        return Values.list(fenced(Native.variables(handle())), String.class);
    }

    /**
     * Finds every unknown variable, without running anything. A chain of fields is known if any start of it is.
     *
     * @param known the variables that will have values
     * @return an error, with its place and any suggestion, for each of {@link #variables()} that is not known, and
     *     for each operation that fails whatever the data
     */
    public List<JevalException> check(Set<String> known) {
        return Values.list(fenced(Native.checkExpression(handle(), Values.names(known))), JevalException.class);
    }

    /**
     * Puts a formula in place of a variable.
     *
     * @param variable the variable
     * @param formula the text to put there, which may call the functions that this formula may
     * @return the new formula
     * @throws JevalException if the text has a mistake or the result would pass a limit
     */
    public Expression substitute(String variable, String formula) {
        return substitute(variable, derived(Native.parseBeside(handle(), Objects.requireNonNull(formula, "formula"))));
    }

    /**
     * Puts a number in place of a variable.
     *
     * @param variable the variable
     * @param value the number
     * @return the new formula
     */
    public Expression substitute(String variable, double value) {
        return substitute(variable, derived(Native.number(value)));
    }

    /**
     * Puts a formula in place of a variable. A series' own counter is neither replaced nor captures anything.
     *
     * @param variable the variable
     * @param replacement the formula to put there
     * @return the new formula
     * @throws JevalException if the result would pass a limit
     * @throws IllegalArgumentException if it would mix decimals and doubles
     */
    public Expression substitute(String variable, Expression replacement) {
        long result = Native.substitute(handle(), Objects.requireNonNull(variable, "variable"), replacement.handle());
        Reference.reachabilityFence(replacement);
        return fenced(new Expression(result, hosts().with(replacement.hosts())));
    }

    /** {@return this formula with its constant parts folded, which changes no result} */
    public Expression simplify() {
        return simplify(Map.of());
    }

    /**
     * Fills in values and folds constant parts. No result changes, and {@code random} and host functions stay.
     *
     * @param values the variables or chains of fields to fill in, as {@link VM#setValue} takes them
     * @return the new formula
     * @throws JevalException if one that the formula names is no value, or the result would pass a limit
     */
    public Expression simplify(Map<String, ?> values) {
        return derived(Native.simplify(handle(), Packer.pack(needed(values), Long.MAX_VALUE)));
    }

    /** Leaves out what may be costly or impossible to copy, unless the formula reads it. */
    private Map<String, Object> needed(Map<String, ?> values) {
        String[] names = Values.names(values.keySet());
        int[] isRead = null;
        Map<String, Object> needed = new LinkedHashMap<>();
        for (int index = 0; index < names.length; index++) {
            Object value = values.get(names[index]);
            boolean isPlain = HostObjects.isNumber(value) && HostObjects.isItsDouble(value);
            if (isRead == null && !isPlain) {
                isRead = fenced(Native.readsNames(program().handle, names));
            }
            if (isPlain || isRead[index] != 0) {
                needed.put(names[index], value);
            }
        }
        return needed;
    }

    /**
     * Differentiates. At a jump or a corner, the result is that of the piece in force.
     *
     * @param variable the variable to differentiate by
     * @return the derivative
     * @throws JevalException if a function on the way has no derivative, or the result would pass a limit
     */
    public Expression derivative(String variable) {
        return derived(Native.derivative(handle(), Objects.requireNonNull(variable, "variable")));
    }

    /** {@return commands for {@link VM#run}} */
    public Command[] compile() {
        return program().commands.clone();
    }

    /**
     * Makes the formula a thread-safe, serializable function that runs as JVM code. Keep it, as making one is slow.
     *
     * @param x the variable that is its argument
     * @return the function
     * @throws JevalException if the formula has another variable
     */
    public DoubleUnaryOperator toUnaryOperator(String x) {
        return (DoubleUnaryOperator) new FormulaFunction.Recipe(this, new String[] {x}, false).make();
    }

    /**
     * As {@link #toUnaryOperator}, for two arguments.
     *
     * @param x the variable that is its first argument
     * @param y the variable that is its second
     * @return the function
     * @throws JevalException if the formula has another variable
     */
    public DoubleBinaryOperator toBinaryOperator(String x, String y) {
        return (DoubleBinaryOperator) new FormulaFunction.Recipe(this, new String[] {x, y}, false).make();
    }

    /**
     * As {@link #toUnaryOperator}, for any number of arguments.
     *
     * @param parameters the variable that each element of the array is; the array must be just this long
     * @return the function
     * @throws JevalException if the formula has another variable
     */
    @SuppressWarnings("unchecked")
    public ToDoubleFunction<double[]> toFunction(String... parameters) {
        return (ToDoubleFunction<double[]>) new FormulaFunction.Recipe(this, parameters.clone(), true).make();
    }

    /** {@return the formula with every operation in brackets, which parses back to an equal one} */
    @Override
    public String toString() {
        String known = text;
        if (known == null) {
            known = fenced(Native.text(handle()));
            text = known;
        }
        return known;
    }

    /** {@return whether {@code other} is the same tree of operations, calling the same definitions} */
    @Override
    public boolean equals(Object other) {
        boolean isEqual = other instanceof Expression expression
                && fenced(Native.areEqual(handle(), expression.handle()));
        Reference.reachabilityFence(other);
        return isEqual;
    }

    @Override
    public int hashCode() {
        return toString().hashCode();
    }

    long handle() {
        long known = handle;
        if (known == 0) {
            throw new IllegalStateException("this Expression has not been read from its stream");
        }
        return known;
    }

    private HostFunctions hosts() {
        HostFunctions known = hosts;
        if (known == null) {
            throw new IllegalStateException("this Expression is used before its host functions have been read");
        }
        return known;
    }

    Program program() {
        if (program == null) {
            HostFunctions known = hosts();
            program = Program.own(fenced(Native.compileExpression(handle())), known);
        }
        return program;
    }

    Rule rule() {
        Rule known = rule;
        if (known == null) {
            known = Rule.of(program());
            rule = known;
        }
        return known;
    }

    private Expression derived(long result) {
        return fenced(new Expression(result, hosts()));
    }

    /** Keeps this expression reachable until the native call that gave {@code result} has returned. */
    private <T> T fenced(T result) {
        Reference.reachabilityFence(this);
        return result;
    }

    /**
     * Chooses what a stream holds. A host function may refer back to this expression, and such a reference to a
     * stand-in would come back null.
     *
     * @return the stored form, or this object if it calls a host function
     */
    private Object writeReplace() {
        StoredExpression stored = fenced(StoredExpression.of(handle(), hosts()));
        return stored.hosts().length == 0 ? stored : this;
    }

    /**
     * Writes an expression that calls host functions.
     *
     * @param stream the stream
     * @throws IOException if the stream fails, or a host function is not serializable
     * @serialData the stored text, the arity and kind of each host function, and the functions
     */
    private void writeObject(ObjectOutputStream stream) throws IOException {
        StoredExpression stored = fenced(StoredExpression.of(handle(), hosts()));
        stream.defaultWriteObject();
        stream.writeObject(stored.text());
        stream.writeObject(StoredExpression.signatures(stored.hosts()));
        stream.writeObject(stored.hosts());
    }

    /**
     * Reads the formula before its host functions, so that they can already compare and hash it.
     *
     * @param stream the stream
     * @throws IOException if the stream fails or is damaged
     * @throws ClassNotFoundException if the class of a host function is missing
     */
    private void readObject(ObjectInputStream stream) throws IOException, ClassNotFoundException {
        NativeLoader.require();
        stream.defaultReadObject();
        if (!(stream.readObject() instanceof String stored) || !(stream.readObject() instanceof int[] shared)) {
            throw new InvalidObjectException("the stored expression is damaged");
        }
        // The rest of the stream can reach the array that was read.
        int[] signatures = shared.clone();
        long[] keys = StoredExpression.newKeys(signatures.length);
        try {
            handle = Handle.own(this, Native.load(stored, keys, signatures));
        } catch (JevalException | IllegalArgumentException damaged) {
            throw StoredExpression.invalid(damaged);
        }
        if (!(stream.readObject() instanceof HostFunctions.Entry[] entries) || Arrays.asList(entries).contains(null)
                || !Arrays.equals(signatures, StoredExpression.signatures(entries))) {
            throw new InvalidObjectException("the stored expression's host functions do not match its text");
        }
        hosts = StoredExpression.withKeys(entries, keys);
    }
}
