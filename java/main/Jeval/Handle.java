package Jeval;

import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;

/**
 * Frees a native object once its Java owner is unreachable.
 *
 * <p>Whoever makes a handle first frees the dead ones, so making cannot outrun freeing. A {@code Cleaner} would not
 * do: its thread keeps the class loader alive as long as any static field holds a formula.
 */
final class Handle extends PhantomReference<Object> {
    private static final ReferenceQueue<Object> DEAD = new ReferenceQueue<>();

    /** A list of all handles, as the collector reports only those that are themselves reachable. */
    private static Handle newest;
    /** Until then the class {@link Ballast} is not even loaded. */
    private static boolean needsBallast;

    private final long address;
    private Handle older;
    private Handle newer;

    private Handle(Object owner, long address) {
        super(owner, DEAD);
        this.address = address;
    }

    /** Ties the native object at {@code address} to {@code owner}, and gives the address back. */
    static long own(Object owner, long address) {
        add(new Handle(owner, address));
        freeTheDead();
        long nativeBytes = Native.footprint();
        if (needsBallast || nativeBytes > Ballast.FREE_BYTES) {
            needsBallast = true;
            Ballast.follow(nativeBytes);
        }
        return address;
    }

    static void freeTheDead() {
        for (Reference<?> dead = DEAD.poll(); dead != null; dead = DEAD.poll()) {
            free((Handle) dead);
        }
    }

    private static void free(Handle handle) {
        remove(handle);
        Native.free(handle.address);
    }

    private static synchronized void add(Handle handle) {
        handle.older = newest;
        if (newest != null) {
            newest.newer = handle;
        }
        newest = handle;
    }

    private static synchronized void remove(Handle handle) {
        if (handle.older != null) {
            handle.older.newer = handle.newer;
        }
        if (handle.newer != null) {
            handle.newer.older = handle.older;
        } else {
            newest = handle.older;
        }
        handle.older = null;
        handle.newer = null;
    }
}
