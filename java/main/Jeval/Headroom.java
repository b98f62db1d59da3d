package Jeval;

/**
 * Makes sure of stack for classes that are initialized when code gets hot, which may be deep in the caller's recursion.
 * A class whose initializer overflows the stack can never be used again.
 */
final class Headroom {
    /** Some 20 KiB when they are compiled, and 60 KiB when they are not. */
    private static final int FRAMES = 400;

    private Headroom() {}

    /** Throws {@link StackOverflowError} now if an initializer might soon. */
    static void require() {
        descend(FRAMES, 1, 2, 3, 4);
    }

    /** The doubles outlive the call, so that even a compiled frame has some size. */
    private static double descend(int frames, double a, double b, double c, double d) {
        return frames == 0 ? 0 : descend(frames - 1, b + 1, c + 1, d + 1, a + 1) + a + b + c + d;
    }
}
