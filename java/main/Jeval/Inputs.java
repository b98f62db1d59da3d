package Jeval;

/**
 * The slots in one VM of a small formula's variables. Until the formula has a kernel, their values go to the
 * interpreter as arguments, which costs less than native code fetching them from the array.
 */
final class Inputs {
    /** As many as {@link Native#runPlain} takes. */
    static final int MOST = 4;

    /** That of the program, which is not kept alive from here. */
    final long serial;
    final int first;
    final int second;
    final int third;
    final int fourth;

    /** An argument that the formula does not use reads slot 0, which every VM has. */
    Inputs(Program program, int[] slots) {
        serial = program.serial;
        first = slots.length > 0 ? slots[0] : 0;
        second = slots.length > 1 ? slots[1] : 0;
        third = slots.length > 2 ? slots[2] : 0;
        fourth = slots.length > 3 ? slots[3] : 0;
    }
}
