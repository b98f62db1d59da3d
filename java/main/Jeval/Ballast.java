package Jeval;

import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Makes the garbage collector feel native memory, by allocating as much on the Java heap.
 *
 * <p>A small Java object may own a large native one, which is freed only after a collection. So growth of native
 * memory is matched by garbage, and young collections come as often as if the objects were Java's. Growth that outlives
 * a collection is matched by arrays that live until they are promoted, and the old generation fills at that pace too.
 */
final class Ballast {
    /** So much native memory is not worth any work. */
    static final long FREE_BYTES = 8 << 20;

    /** Too small for any collector to treat as a huge object. */
    private static final int CHUNK_BYTES = 32 << 10;
    /** HotSpot has promoted an object by the time it has survived this many collections. */
    private static final int COLLECTIONS_TO_PROMOTE = 16;
    /** The most that is kept at one collection. */
    private static final long MOST_KEPT_BYTES = Runtime.getRuntime().maxMemory() / 8;

    /** Soft, so that it never takes memory that the application needs. */
    private static final SoftReference<?>[] KEPT = new SoftReference<?>[COLLECTIONS_TO_PROMOTE];

    /** Guards the fields below. Nobody waits for it, as the next call makes up for one that is skipped. */
    private static final AtomicBoolean IS_BUSY = new AtomicBoolean();

    /** A field, so that the JIT compiler cannot remove the allocation. */
    private static byte[] garbage;
    /** The native bytes that garbage has been made for. */
    private static long matched = FREE_BYTES;

    /** Cleared by the next collection. */
    private static WeakReference<Object> canary = new WeakReference<>(new Object());
    private static int nextKept;
    /** The fewest native bytes since the last collection, which is what survived it. */
    private static long survivors = FREE_BYTES;
    private static long earlierSurvivors = FREE_BYTES;

    private Ballast() {}

    /** Takes note of how many native bytes there are. */
    static void follow(long nativeBytes) {
        if (!IS_BUSY.getAndSet(true)) {
            try {
                match(Math.max(nativeBytes, FREE_BYTES));
            } finally {
                IS_BUSY.set(false);
            }
        }
    }

    private static void match(long bytes) {
        survivors = Math.min(survivors, bytes);
        matched = Math.min(matched, bytes);
        while (matched + CHUNK_BYTES <= bytes) {
            matched += CHUNK_BYTES;
            garbage = new byte[CHUNK_BYTES];
        }
        // A collection that promotes the canary fails to clear it, so much growth counts as a collection too.
        if (canary.refersTo(null) || bytes - survivors > MOST_KEPT_BYTES) {
            long growth = survivors - earlierSurvivors;
            earlierSurvivors = survivors;
            survivors = bytes;
            keep(Math.min(growth, MOST_KEPT_BYTES));
            canary = new WeakReference<>(new Object());
        }
    }

    private static void keep(long bytes) {
        nextKept = (nextKept + 1) % KEPT.length;
        KEPT[nextKept] = null;
        if (bytes < CHUNK_BYTES) {
            return;
        }
        // Each chunk is only softly reachable from the start, so making the next cannot exhaust the heap.
        SoftReference<?>[] chunks = new SoftReference<?>[(int) (bytes / CHUNK_BYTES)];
        for (int index = 0; index < chunks.length; index++) {
            chunks[index] = new SoftReference<>(new byte[CHUNK_BYTES]);
        }
        KEPT[nextKept] = new SoftReference<>(chunks);
    }
}
