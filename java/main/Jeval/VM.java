package Jeval;

import java.lang.ref.Reference;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;

/**
 * Holds variables and runs compiled code.
 *
 * <p>A VM is for one thread at a time. Racing on one may give wrong numbers or an exception, never a crash. Nobody has
 * to close it: its native memory goes when it does.
 */
public final class VM implements AutoCloseable {
    /** The version of the machine code that this VM runs. */
    public static final int verCode = 1;

    /** Room for the presets and a few more variables. */
    private static final int FIRST_SLOTS = 16;
    private static final int BINDINGS_TABLE = 32;
    private static final Binding[] NO_BINDINGS = new Binding[1];

    /** What a new VM's numbers are copied from. */
    private static volatile double[] presets;

    /** The native half: the names of the variables, the settings, and the slots of programs. Rust reads this field. */
    final long handle;
    /** The value in each slot. Kernels and Rust use it in place, and Rust replaces it when the slots outgrow it. */
    double[] numbers;

    // Caches of slots, which forgetBindings empties.
    private NameCache names = new NameCache();
    private KernelTable kernels = new KernelTable();
    /** By the id of their program. */
    private Binding[] bindings = NO_BINDINGS;

    // Copies of native settings, for kernels.
    private long stepLimit;
    private long seed;

    private boolean hasHadKernel;
    private boolean isClosed;

    /** Makes a VM with the default variables, such as {@code pi} and {@code e}. */
    public VM() {
        NativeLoader.require();
        Kernel.requireValidEngine();
        // Sets the flag up, once, so that the first run is as quick as the next.
        HotPath.isOpen();
        if (presets == null) {
            presets = Arrays.copyOf(Native.presets(), FIRST_SLOTS);
        }
        numbers = presets.clone();
        handle = Handle.own(this, Native.newVm());
    }

    /**
     * Sets a variable, creating it if it is new.
     *
     * @param name the variable
     * @param value its new value
     * @throws IllegalArgumentException if no formula could mention a variable of that name
     */
    public void setVar(String name, double value) {
        NameCache cache = names;
        if (name == cache.firstName) {
            numbers[cache.firstSlot] = value;
        } else {
            setLaterVar(name, value);
        }
    }

    private void setLaterVar(String name, double value) {
        int slot = names.find(name);
        if (slot != NameCache.UNKNOWN) {
            numbers[slot] = value;
        } else {
            setUnknownVar(name, value);
        }
    }

    private void setUnknownVar(String name, double value) {
        requireOpen();
        // The call may replace the cache, so that is read afterwards.
        int slot = Native.setVar(this, name, value);
        if (slot != NameCache.UNKNOWN) {
            names.addAssigned(name, slot);
        }
    }

    /**
     * Sets a variable to a copy of an object, creating it if it is new. A {@code Number} or a {@code Boolean} is a
     * number. A {@code CharSequence}, a {@code Character}, an enum, a {@code UUID} or a {@code java.time} value is a
     * text. A {@code Collection} or an array is a list. A {@code Map} with texts for keys, a record, or an object with
     * public getters or fields is a record. An {@code Optional} is its content, or null.
     *
     * @param name the variable
     * @param value its new value, which may be null
     * @throws IllegalArgumentException if no formula could mention a variable of that name
     * @throws JevalException if a part of the object is none of these, or it is cyclic or too large; nothing changes
     */
    public void setValue(String name, Object value) {
        requireOpen();
        Objects.requireNonNull(name, "name");
        if (HostObjects.isNumber(value) && HostObjects.isItsDouble(value)) {
            setVar(name, HostObjects.number(value));
        } else {
            Native.setValue(this, name, Packer.pack(value, Native.memoryLimit(this)));
        }
    }

    /**
     * Reads a variable that holds a number.
     *
     * @param name the variable
     * @return its value, which is NaN for null
     * @throws JevalException if it has none, or holds a text, a list or a record
     */
    public double getVar(String name) {
        requireOpen();
        int slot = names.find(Objects.requireNonNull(name, "name"));
        if (slot == NameCache.UNKNOWN) {
            slot = Native.slotOf(this, name);
            if (slot == NameCache.UNKNOWN) {
                return Native.getVar(this, name);
            }
            names.add(name, slot);
        }
        return numbers[slot];
    }

    /**
     * Reads a variable of any kind.
     *
     * @param name the variable
     * @return a {@code Double}, a {@code String}, an unmodifiable {@code List} or {@code Map} of such values, or null.
     *     Numbers that decimal code has set are {@code BigDecimal}s.
     * @throws JevalException if it has no value
     */
    public Object getValue(String name) {
        requireOpen();
        return Unpacker.unpack(Native.getValue(this, Objects.requireNonNull(name, "name")));
    }

    /** Forgets every variable, the presets and the {@code $} variables too, and restores {@code pi} and {@code e}. */
    public void clear() {
        requireOpen();
        Native.clear(this);
    }

    /**
     * Runs code. If the run fails, no variable has changed.
     *
     * @param codes compiled, edited or hand-written commands
     * @return their result, which is NaN for null
     * @throws JevalException if the run fails or gives no number, or the commands are not valid machine code
     */
    public double run(Command[] codes) {
        return HotPath.isOpen() || hasHadKernel && HotPath.rehearse() ? enterHotPath(codes) : runWithoutKernel(codes);
    }

    /**
     * Six bytes, the most that HotSpot inlines at a call that has so far been rare. Without it, the benchmark's row
     * "every-jvm" now and then finds a JVM that takes 2.5 times as long.
     */
    private double enterHotPath(Command[] codes) {
        return tryKernel(codes);
    }

    private double tryKernel(Command[] codes) {
        Kernel kernel = kernels.likely(codes);
        return kernel != null ? kernel.run(this, codes) : runWithoutKernel(codes);
    }

    /**
     * A new JVM interprets this method for the first rows, where each call costs more than the formula. So the usual
     * case, a small formula as it was compiled, is written out here and calls nothing but Rust. A kernel that
     * was handed other commands than its own comes here too.
     */
    double runWithoutKernel(Command[] codes) {
        Program program = codes.length == 0 ? null : codes[0].origin;
        if (program != null && program.heat < Program.HOT && codes.length == program.commands.length) {
            Command[] compiled = program.commands;
            int same = 1;
            while (same < compiled.length && codes[same] == compiled[same]) {
                same++;
            }
            Binding[] table = bindings;
            Binding slots = table[program.id & (table.length - 1)];
            if (same == compiled.length && codes[0] == compiled[0]
                    && slots != null && slots.serial == program.serial && slots.takesArguments) {
                program.heat += program.heatOfARun;
                double[] values = numbers;
                return Native.runPlain(program, program.handle, slots.reading,
                        values[slots.first], values[slots.second], values[slots.third], values[slots.fourth]);
            }
        }
        return runAnyCommands(codes);
    }

    private double runAnyCommands(Command[] codes) {
        requireOpen();
        Program program = Program.of(codes);
        Kernel kernel = program.isHot() ? kernelFor(program) : null;
        if (kernel != null) {
            return kernel.run(this, program.commands);
        }
        double result;
        try {
            result = Native.run(this, program.handle, program.hosts);
        } finally {
            Reference.reachabilityFence(program);
        }
        // Many programs run only once, and those are not worth a look at their shape.
        if (program.heat != 0 && !program.mayRunLong) {
            rememberBinding(program);
        }
        warm(program);
        return result;
    }

    /**
     * Runs code for a result of any kind. If the run fails, no variable has changed.
     *
     * @param codes compiled, edited or hand-written commands
     * @return their result, as {@link #getValue} gives one
     * @throws JevalException if the run fails, or the commands are not valid machine code
     */
    public Object runValue(Command[] codes) {
        requireOpen();
        Program program = Program.of(codes);
        Kernel kernel = program.isHot() ? kernelFor(program) : null;
        if (kernel != null) {
            return kernel.run(this, program.commands);
        }
        byte[] result;
        try {
            result = Native.runValue(this, program.handle, program.hosts);
        } finally {
            Reference.reachabilityFence(program);
        }
        warm(program);
        return Unpacker.unpack(result);
    }

    /** Counts a run in the interpreter towards a kernel. */
    private void warm(Program program) {
        program.warm(program.heatOfARun + (program.mayRunLong ? Native.takeSteps(this, handle) : 0));
    }

    private void rememberBinding(Program program) {
        Binding[] table = bindings == NO_BINDINGS ? new Binding[BINDINGS_TABLE] : bindings;
        int index = program.id & (table.length - 1);
        // Programs that share a place would otherwise replace each other at every run.
        if (table[index] == null || table[index].serial < program.serial) {
            Binding[] before = bindings;
            table[index] = bind(program);
            // Binding may have made the VM forget all that was in the table.
            if (bindings == before) {
                bindings = table;
            }
        }
    }

    /** The kernel that runs the program on this VM as it is now, or null if there is none. */
    Kernel kernelFor(Program program) {
        Kernel kernel = kernels.find(program);
        if (kernel != null) {
            return kernel;
        }
        Binding binding = bind(program);
        // A kernel for one run repays binding it only if that run is long.
        if (binding.isStable || binding.slots != null && program.mayRunLong) {
            kernel = program.newKernel(binding.reading, binding.slots);
        }
        if (kernel == null) {
            program.cool();
            return null;
        }
        copySettings();
        if (binding.isStable) {
            kernels.add(kernel, program.lastVm == handle);
            program.lastVm = handle;
            hasHadKernel = true;
        }
        return kernel;
    }

    private Binding bind(Program program) {
        try {
            return new Binding(program, Native.bind(this, program.handle));
        } finally {
            Reference.reachabilityFence(program);
        }
    }

    /**
     * Runs code once for each row of some columns. Other variables come from this VM, which does not change.
     *
     * @param codes the commands
     * @param columns at least one variable, with a value for each row
     * @return the result of each row, with the bits that {@link #run} gives
     * @throws IllegalArgumentException if there is no column, or the columns differ in length
     * @throws JevalException as {@link #run} does
     */
    public double[] runAll(Command[] codes, Map<String, double[]> columns) {
        requireOpen();
        if (columns.isEmpty()) {
            throw new IllegalArgumentException("with no column, pass an array whose length is the number of rows");
        }
        return runAll(codes, columns, new double[columns.values().iterator().next().length]);
    }

    /**
     * Runs code once for each row of an array, as {@link #runAll(Command[], Map)} does.
     *
     * @param codes the commands
     * @param columns variables, with a value for each row
     * @param results gets the results; it may be one of the columns, and is unspecified after an error in mid-run
     * @return {@code results}
     * @throws IllegalArgumentException if the arrays differ in length
     * @throws JevalException as {@link #run} does
     */
    public double[] runAll(Command[] codes, Map<String, double[]> columns, double[] results) {
        requireOpen();
        Columns.run(this, Program.of(codes), columns, Objects.requireNonNull(results, "results"));
        return results;
    }

    /**
     * Runs code once for each row of direct buffers, as {@link #runAll(Command[], Map)} does. The rows are those from
     * each buffer's position to its limit, and no position moves. Buffers in native byte order are the fastest.
     *
     * @param codes the commands
     * @param columns variables, with a value for each row
     * @param results gets the results; it may be one of the columns, and is unspecified after an error in mid-run
     * @return {@code results}
     * @throws IllegalArgumentException if a buffer is not direct, they differ in length, or a column partly overlaps
     *     the results
     * @throws JevalException as {@link #run} does
     */
    public DoubleBuffer runAll(Command[] codes, Map<String, DoubleBuffer> columns, DoubleBuffer results) {
        requireOpen();
        Columns.run(this, Program.of(codes), columns, results);
        return results;
    }

    /**
     * As {@link #runAll(Command[], Map)}, for columns that may hold texts, nulls and any other values.
     *
     * @param codes the commands
     * @param columns at least one variable, as an array or a {@code List} with a value for each row; one that the code
     *     does not read only sets the number of rows
     * @return the result of each row, which is NaN for null
     * @throws IllegalArgumentException if there is no column, or the columns differ in length
     * @throws JevalException as {@link #run} does, and for a {@code sum}, {@code avg}, {@code min}, {@code max} or
     *     {@code prod} of just a column of numbers, which would not combine its rows
     */
    public double[] runRows(Command[] codes, Map<String, ?> columns) {
        requireOpen();
        return Rows.run(this, Program.of(codes), columns);
    }

    /**
     * Sets how many steps one run, or one row, may take. The default is 100,000,000.
     *
     * @param steps the limit, which is not negative
     */
    public void setStepLimit(long steps) {
        requireOpen();
        Native.setStepLimit(this, steps);
        copySettings();
    }

    /**
     * Sets the greatest size of a value, and of all that a run or this VM's variables hold. The default is 64 MiB.
     *
     * @param bytes the limit, which is not negative
     */
    public void setMemoryLimit(long bytes) {
        requireOpen();
        Native.setMemoryLimit(this, bytes);
    }

    /**
     * Makes {@code random} repeatable from here on.
     *
     * @param seed any number
     */
    public void setSeed(long seed) {
        requireOpen();
        Native.setSeed(this, seed);
        copySettings();
    }

    /**
     * Sets the most threads that {@code runAll} uses. The default is one for each core.
     *
     * @param threads at least 1
     */
    public void setThreads(int threads) {
        requireOpen();
        Native.setThreads(this, threads);
    }

    /** Frees what can be freed at once. Any later use throws {@link IllegalStateException}. */
    @Override
    public void close() {
        isClosed = true;
        forgetBindings();
        Native.closeVm(this);
    }

    private void requireOpen() {
        if (isClosed) {
            throw new IllegalStateException("this VM is closed");
        }
    }

    private void copySettings() {
        stepLimit = Native.stepLimit(this);
        seed = Native.seed(this);
    }

    /** Drops all that Java knows about slots, so that Rust binds each name and program anew. Rust calls it too. */
    void forgetBindings() {
        names = new NameCache();
        kernels = new KernelTable();
        bindings = NO_BINDINGS;
    }

    /** Runs a kernel with the default settings, on numbers that belong to no VM. */
    static double runOnce(Kernel kernel, double[] numbers) {
        VM carrier = new VM();
        carrier.copySettings();
        carrier.numbers = numbers;
        return kernel.run(carrier, kernel.program.commands);
    }

    /** Called by kernels. */
    Run startRun(Program program, long reading, boolean draws, long stepsPerPoll) {
        return new Run(program, reading, stepLimit, stepsPerPoll, seed, draws ? Native.takeRun(this, handle) : 0);
    }
}
