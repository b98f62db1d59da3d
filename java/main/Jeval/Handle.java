package Jeval;

/**
 * Frees a native object once its Java owner is unreachable. Rust keeps the list, and frees the dead whenever one is
 * added. A {@code Cleaner} would not do: it keeps the class loader alive as long as any static field holds a formula.
 */
final class Handle {
    /** Null until it is needed, so its class is not even loaded. A race may make a second, which does no harm. */
    private static volatile Ballast ballast;

    private Handle() {}

    /** Ties the native object at {@code address} to {@code owner}, and gives the address back. */
    static long own(Object owner, long address) {
        long nativeBytes = Native.own(owner, address);
        if (ballast == null && nativeBytes > Ballast.FREE_BYTES) {
            ballast = new Ballast();
        }
        if (ballast != null) {
            ballast.follow(nativeBytes);
        }
        return address;
    }
}
