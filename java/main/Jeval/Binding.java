package Jeval;

/** How a program runs on the numbers of one VM: which of its readings, and where that finds its variables. */
final class Binding {
    /** As many values as {@link Native#runPlain} takes. */
    private static final int MOST_ARGUMENTS = 4;
    /** {@link Native#bind} gives the reading, whether it is stable, whether it is plain, and then the slots. */
    private static final int FIRST_SLOT = 3;

    /** That of the program, which is not kept alive from here. */
    final long serial;
    /** The id by which Rust knows the reading. */
    final long reading;
    /** The slot of each variable, or null if the run needs more than numbers. */
    final int[] slots;
    /** Whether it holds until the VM forgets its bindings. If not, it is good for one run. */
    final boolean isStable;

    /**
     * Whether the values of the next four slots may go to the interpreter as arguments, which costs less than native
     * code fetching them from the array. An argument that the formula does not use reads slot 0, which every VM has.
     */
    final boolean takesArguments;
    final int first;
    final int second;
    final int third;
    final int fourth;

    /** {@code bound} is what {@link Native#bind} gave. */
    Binding(Program program, long[] bound) {
        serial = program.serial;
        reading = bound == null ? 0 : bound[0];
        isStable = bound != null && bound[1] != 0;
        slots = bound == null ? null : new int[bound.length - FIRST_SLOT];
        for (int index = 0; slots != null && index < slots.length; index++) {
            slots[index] = (int) bound[FIRST_SLOT + index];
        }
        takesArguments = isStable && bound[2] != 0 && slots.length <= MOST_ARGUMENTS;
        first = argument(0);
        second = argument(1);
        third = argument(2);
        fourth = argument(3);
    }

    private int argument(int index) {
        return takesArguments && index < slots.length ? slots[index] : 0;
    }
}
