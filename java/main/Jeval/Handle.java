package Jeval;

/**
 * Frees a native object once its Java owner is unreachable. Rust keeps the list, and frees the dead whenever one is
 * added. A {@code Cleaner} would not do: it keeps the class loader alive as long as any static field holds a formula.
 */
final class Handle {
    /** Until then the class {@link Ballast} is not even loaded. */
    private static boolean needsBallast;

    private Handle() {}

    /** Ties the native object at {@code address} to {@code owner}, and gives the address back. */
    static long own(Object owner, long address) {
        long nativeBytes = Native.own(owner, address);
        if (!needsBallast && nativeBytes > Ballast.FREE_BYTES) {
            needsBallast = true;
        }
        if (needsBallast) {
            Ballast.follow(nativeBytes);
        }
        return address;
    }
}
