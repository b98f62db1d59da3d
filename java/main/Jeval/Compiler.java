package Jeval;

import java.lang.ref.Reference;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * Compiles formulas and scripts, and keeps the functions that are defined in it.
 *
 * <p>Threads may share a compiler. Nobody has to close it: its native memory goes when it does. Import it by name, as
 * Java 17 has a {@code java.lang.Compiler} too.
 */
public final class Compiler implements AutoCloseable {
    private final long handle;
    /** Gets each function before Rust does, and is read after Rust has answered, so it knows every key. */
    private volatile HostFunctions hosts = HostFunctions.NONE;
    private volatile boolean isClosed;

    /** Makes a compiler that knows only the built-in functions. */
    public Compiler() {
        this(false);
    }

    private Compiler(boolean isDecimal) {
        NativeLoader.require();
        handle = Handle.own(this, Native.newCompiler(isDecimal));
    }

    private Compiler(long handle) {
        this.handle = Handle.own(this, handle);
    }

    /**
     * Makes a compiler that starts with another's functions and never changes it. Use one for each untrusted script.
     *
     * @param base the compiler whose functions it starts with
     */
    public Compiler(Compiler base) {
        handle = Handle.own(this, Native.copyCompiler(base.open()));
        hosts = base.hosts();
    }

    /**
     * Makes a compiler whose numbers are decimals of 34 digits. Calls for a value of any kind give them as
     * {@code BigDecimal}s, and calls for a {@code double} give the nearest.
     *
     * @return a compiler that knows only the built-in functions
     */
    public static Compiler decimal() {
        return new Compiler(true);
    }

    /**
     * Compiles a formula or a script. The functions that a script defines stay with this compiler.
     *
     * @param source the text
     * @return commands for {@link VM#run}, which threads may share
     * @throws JevalException if the text has a mistake
     */
    public Command[] compiler(String source) {
        return own(Native.compile(open(), Objects.requireNonNull(source, "source")));
    }

    /**
     * Reads machine code, which may call this compiler's host functions.
     *
     * @param text what {@link Jeval2#encode} wrote, or hand-written machine code
     * @return its commands
     * @throws JevalException if the text is not valid machine code
     */
    public Command[] decode(String text) {
        return own(Native.decode(open(), Objects.requireNonNull(text, "text")));
    }

    /** Compiles a script and runs it, and keeps the functions that it defines only if the run succeeds. */
    double compileAndRun(String source, VM vm) {
        long trial = trial(source);
        try {
            double result = vm.run(Program.own(Native.trialProgram(trial), hosts()).commands);
            keepFunctionsOf(trial);
            return result;
        } finally {
            Native.free(trial);
        }
    }

    /** Compiles a script and keeps none of its functions. The caller owns the handle. */
    long trial(String source) {
        long trial = Native.trial(open(), Objects.requireNonNull(source, "source"));
        Reference.reachabilityFence(this);
        return trial;
    }

    void keepFunctionsOf(long trial) {
        Native.trialSucceeded(trial, handle);
        Reference.reachabilityFence(this);
    }

    private Command[] own(long program) {
        return Program.own(program, hosts()).commands.clone();
    }

    /**
     * Parses a formula that may call this compiler's functions.
     *
     * @param formula the text
     * @return the formula as a value
     * @throws JevalException if the text has a mistake or is a script
     */
    public Expression parse(String formula) {
        long expression = Native.parseWith(open(), Objects.requireNonNull(formula, "formula"));
        return new Expression(expression, hosts());
    }

    /**
     * Validates a formula or a script without running it or defining anything.
     *
     * @param source the text
     * @param variables the variables that will have values, beside {@code pi} and {@code e}
     * @return the first mistake in the text, or else one for each other variable that it needs; empty if all is well
     */
    public List<JevalException> check(String source, Set<String> variables) {
        Objects.requireNonNull(source, "source");
        Object[] errors = Native.check(open(), source, Values.names(variables));
        Reference.reachabilityFence(this);
        return Values.list(errors, JevalException.class);
    }

    /**
     * Defines functions by formulas, such as {@code f(x, y) = x * y}.
     *
     * @param definitions one or more definitions, and nothing else
     * @throws JevalException if the text has a mistake
     */
    public void define(String definitions) {
        Native.define(open(), Objects.requireNonNull(definitions, "definitions"));
        Reference.reachabilityFence(this);
    }

    /**
     * Lets formulas call a Java function of one argument. Its exceptions reach the caller of the run unchanged,
     * unless the script catches them.
     *
     * @param name what formulas call it
     * @param function the function
     */
    public void define(String name, DoubleUnaryOperator function) {
        defineHost(name, 1, Objects.requireNonNull(function, "function"));
    }

    /**
     * Lets formulas call a Java function of two arguments.
     *
     * @param name what formulas call it
     * @param function the function
     */
    public void define(String name, DoubleBinaryOperator function) {
        defineHost(name, 2, Objects.requireNonNull(function, "function"));
    }

    /**
     * Lets formulas call a Java function of any number of arguments.
     *
     * @param name what formulas call it
     * @param arity how many arguments it takes
     * @param function the function, which gets a new array for each call
     */
    public void define(String name, int arity, ToDoubleFunction<double[]> function) {
        Objects.requireNonNull(function, "function");
        defineHost(name, arity, arity == 1 || arity == 2 ? new HostFunctions.Spread(function) : function);
    }

    /**
     * Lets formulas call a Java function that takes and gives values of any kind.
     *
     * @param name what formulas call it
     * @param arity how many arguments it takes, or -1 for any number
     * @param function gets its arguments as {@link VM#getValue} gives them, and gives what {@link VM#setValue} takes
     */
    public void defineValues(String name, int arity, Function<Object[], ?> function) {
        defineHost(name, arity, new HostFunctions.OnValues(function));
    }

    /** A compiler for the script engine. Its texts may call {@code print}, and their runs tell what they assigned. */
    static Compiler forScripts() {
        NativeLoader.require();
        return new Compiler(Native.newScriptCompiler());
    }

    /** A new compiler with these functions, and behind them those of {@code base}. Neither may have host functions. */
    Compiler over(Compiler base) {
        long both = Native.layerCompilers(open(), base.open());
        Reference.reachabilityFence(this);
        Reference.reachabilityFence(base);
        return new Compiler(both);
    }

    private synchronized void defineHost(String name, int arity, Object function) {
        Objects.requireNonNull(name, "name");
        long compiler = open();
        long key = HostFunctions.newKey();
        HostFunctions before = hosts;
        hosts = before.with(key, new HostFunctions.Entry(arity, function));
        try {
            if (function instanceof HostFunctions.OnValues) {
                Native.defineValues(compiler, name, arity, key);
            } else {
                Native.defineHost(compiler, name, arity, key);
            }
        } catch (IllegalArgumentException refused) {
            hosts = before;
            throw refused;
        }
    }

    /** Forgets its functions. Compiled code keeps working; any later use throws {@link IllegalStateException}. */
    @Override
    public synchronized void close() {
        isClosed = true;
        Native.closeCompiler(handle);
        Reference.reachabilityFence(this);
    }

    private long open() {
        if (isClosed) {
            throw new IllegalStateException("this compiler is closed");
        }
        return handle;
    }

    /** Also keeps this compiler reachable until the native call before it has returned. */
    private HostFunctions hosts() {
        HostFunctions known = hosts;
        Reference.reachabilityFence(this);
        return known;
    }
}
