package Jeval;

import java.lang.ref.Reference;
import java.lang.reflect.Constructor;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/** A native program, with the commands that an array must hold to mean it. */
final class Program {
    /** The heat at which a kernel repays its slow start. A step adds 1, and so does the run of a small program. */
    static final long HOT = Kernel.ENGINE == Kernel.Engine.KERNEL ? 0 : 150_000;
    /** The heat of a program that is to stay in the interpreter. */
    private static final long NEVER_HOT = Long.MIN_VALUE;
    private static final int COMMANDS_PER_HEAT = 16;
    /** HotSpot needs some 10,000 runs to compile a kernel of any size, so a program gets one no sooner than that. */
    private static final int MOST_HEAT_OF_A_RUN = 15;
    /** How many edited arrays that start with one command are remembered. */
    private static final int MOST_VARIANTS = 8;
    private static final AtomicLong NEXT_SERIAL = new AtomicLong();

    final long handle;
    /** Never used twice. */
    final long serial = NEXT_SERIAL.getAndIncrement();
    /** Consecutive, so that programs made together fall in different places of a VM's tables. */
    final int id = (int) serial;
    /** Never handed out, so it stays as it was checked. */
    final Command[] commands;
    /** The functional objects of its host functions. */
    final Object[] hosts;
    final boolean mayRunLong;
    final int heatOfARun;
    private final HostFunctions known;

    // Races on these two cost only time.
    long heat = Kernel.ENGINE == Kernel.Engine.INTERPRETER ? NEVER_HOT : 0;
    /** The handle of the VM that was last given a kernel for it. */
    long lastVm;

    /** The constructors of its kernels, by the id of their reading. A reading that can have none maps to null. */
    private Map<Long, Constructor<?>> kernels;

    /** Takes over a handle. {@code commands} are those that it was assembled from, or null to make its own. */
    private Program(long handle, HostFunctions known, Command[] commands) {
        this.handle = Handle.own(this, handle);
        mayRunLong = Native.mayRunLong(handle);
        long[] keys = Native.hostKeys(handle);
        this.known = known.only(keys);
        hosts = known.functions(keys);
        this.commands = commands != null ? commands : compiledCommands();
        heatOfARun = Math.min(1 + this.commands.length / COMMANDS_PER_HEAT, MOST_HEAT_OF_A_RUN);
    }

    private Command[] compiledCommands() {
        int[] classes = Native.commandClasses(handle);
        Command[] compiled = new Command[classes.length];
        for (int index = 0; index < compiled.length; index++) {
            compiled[index] = (Command) Command.compiled(classes[index], this, index);
        }
        return compiled;
    }

    static Program own(long handle, HostFunctions known) {
        return new Program(handle, known, null);
    }

    /** The program that an array now holds. An edited or hand-written one is checked as machine code. */
    static Program of(Command[] codes) {
        if (codes.length > 0) {
            Command first = codes[0];
            if (first.origin != null && first.origin.matches(codes)) {
                return first.origin;
            }
            for (Program variant : first.variants()) {
                if (variant.matches(codes)) {
                    return variant;
                }
            }
        }
        return assemble(codes.clone());
    }

    private static Program assemble(Command[] commands) {
        NativeLoader.require();
        Set<Program> withHosts = new LinkedHashSet<>();
        HostFunctions known = HostFunctions.NONE;
        for (Command command : commands) {
            if (command.origin != null && command.origin.hosts.length > 0 && withHosts.add(command.origin)) {
                known = known.with(command.origin.known);
            }
        }
        long[] origins = new long[withHosts.size()];
        int count = 0;
        for (Program origin : withHosts) {
            origins[count++] = origin.handle;
        }
        Program program = new Program(Native.assemble(text(commands), origins), known, commands);
        Command first = commands[0];
        Program[] older = first.variants();
        Program[] variants = new Program[Math.min(older.length + 1, MOST_VARIANTS)];
        variants[0] = program;
        System.arraycopy(older, 0, variants, 1, variants.length - 1);
        first.variants = variants;
        if (first.origin == null) {
            first.programId = program.id;
        }
        return program;
    }

    /** The machine code of an array, unchecked. */
    static String text(Command[] codes) {
        Program origin = codes.length > 0 ? codes[0].origin : null;
        if (origin != null && origin.matches(codes)) {
            try {
                return Native.encode(origin.handle);
            } finally {
                Reference.reachabilityFence(origin);
            }
        }
        StringBuilder text = new StringBuilder();
        for (Command command : codes) {
            text.append(command.toCode()).append('\n');
        }
        return text.toString();
    }

    boolean matches(Command[] codes) {
        Command[] own = commands;
        if (codes.length != own.length) {
            return false;
        }
        for (int index = 0; index < own.length; index++) {
            if (codes[index] != own[index]) {
                return false;
            }
        }
        return true;
    }

    boolean isHot() {
        return heat >= HOT;
    }

    void warm(long work) {
        if (heat >= 0) {
            heat += Math.min(work, HOT);
        }
    }

    /** After a look for a kernel has found none, so that the next runs do not pay for looking again. */
    void cool() {
        heat = Math.min(heat, 0);
    }

    /** A kernel of one reading that finds its variables in these slots, or null if that reading can have none. */
    Kernel newKernel(long reading, int[] slots) {
        Constructor<?> constructor = kernel(reading);
        return constructor == null ? null : (Kernel) Kernel.instantiate(constructor, this, slots);
    }

    private synchronized Constructor<?> kernel(long reading) {
        if (kernels == null) {
            kernels = new HashMap<>();
        }
        if (!kernels.containsKey(reading)) {
            kernels.put(reading, Kernel.define(Native.kernelClass(Kernel.PACKAGE, handle, reading), this));
        }
        return kernels.get(reading);
    }
}
