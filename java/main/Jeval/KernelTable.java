package Jeval;

/** The kernels that are bound to one VM, by the id of their program. A kernel that meets another replaces it. */
final class KernelTable {
    private static final int FEWEST = 64;
    private static final int MOST = 1 << 14;
    private static final Kernel[] EMPTY = new Kernel[1];

    private Kernel[] kernels = EMPTY;
    /** How many kernels were replaced and then needed again, since the table last grew. */
    private int collisions;

    /** The kernel that most likely runs these commands, or null. The kernel itself checks. */
    Kernel likely(Command[] codes) {
        Kernel[] table = kernels;
        return codes.length == 0 ? null : table[codes[0].programId & (table.length - 1)];
    }

    /** The kernel of a program, or null. */
    Kernel find(Program program) {
        Kernel[] table = kernels;
        Kernel kernel = table[program.id & (table.length - 1)];
        return kernel != null && kernel.program == program ? kernel : null;
    }

    /** {@code wasHere} says that the program has had a kernel in this table, which another one replaced. */
    void add(Kernel kernel, boolean wasHere) {
        Kernel[] table = kernels;
        if (table == EMPTY) {
            table = new Kernel[FEWEST];
        } else if (wasHere && ++collisions > table.length && table.length < MOST) {
            table = new Kernel[2 * table.length];
            collisions = 0;
        }
        table[kernel.program.id & (table.length - 1)] = kernel;
        kernels = table;
    }
}
