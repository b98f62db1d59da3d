package Jeval;

import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Makes the garbage collector feel native memory, by allocating as much on the Java heap.
 *
 * <p>A small Java object may own a large native one, which is freed only after a collection. So growth of native
 * memory is matched by garbage, and young collections come as often as if the objects were Java's. Growth that outlives
 * a collection is matched by arrays that live until they are promoted, and the old generation fills at that pace too.
 *
 * <p>It has no static state, as an initializer that met the end of the stack would disable Jeval for good.
 */
final class Ballast {
    /** So much native memory is not worth any work. */
    static final long FREE_BYTES = 8 << 20;

    /** Too small for any collector to treat as a huge object. */
    private static final int CHUNK_BYTES = 32 << 10;
    /** HotSpot has promoted an object by the time it has survived this many collections. */
    private static final int COLLECTIONS_TO_PROMOTE = 16;

    /** The most that is kept at one collection. */
    private final long mostKeptBytes = Runtime.getRuntime().maxMemory() / 8;

    /** Soft, so that it never takes memory that the application needs. */
    private final SoftReference<?>[] kept = new SoftReference<?>[COLLECTIONS_TO_PROMOTE];

    /** Guards the fields below. Nobody waits for it, as the next call makes up for one that is skipped. */
    private final AtomicInteger busy = new AtomicInteger();

    /** A field, so that the JIT compiler cannot remove the allocation. */
    private byte[] garbage;
    /** The native bytes that garbage has been made for. */
    private long matched = FREE_BYTES;

    /** Cleared by the next collection. */
    private WeakReference<Object> canary = new WeakReference<>(new Object());
    private int nextKept;
    /** The fewest native bytes since the last collection, which is what survived it. */
    private long survivors = FREE_BYTES;
    private long earlierSurvivors = FREE_BYTES;

    /** Takes note of how many native bytes there are. */
    void follow(long nativeBytes) {
        if (busy.getAndSet(1) == 0) {
            try {
                match(Math.max(nativeBytes, FREE_BYTES));
            } finally {
                busy.set(0);
            }
        }
    }

    private void match(long bytes) {
        survivors = Math.min(survivors, bytes);
        matched = Math.min(matched, bytes);
        while (matched + CHUNK_BYTES <= bytes) {
            matched += CHUNK_BYTES;
            garbage = new byte[CHUNK_BYTES];
        }
        // A collection that promotes the canary fails to clear it, so much growth counts as a collection too.
        if (canary.refersTo(null) || bytes - survivors > mostKeptBytes) {
            long growth = survivors - earlierSurvivors;
            earlierSurvivors = survivors;
            survivors = bytes;
            keep(Math.min(growth, mostKeptBytes));
            canary = new WeakReference<>(new Object());
        }
    }

    private void keep(long bytes) {
        nextKept = (nextKept + 1) % kept.length;
        kept[nextKept] = null;
        if (bytes < CHUNK_BYTES) {
            return;
        }
        // Each chunk is only softly reachable from the start, so making the next cannot exhaust the heap.
        SoftReference<?>[] chunks = new SoftReference<?>[(int) (bytes / CHUNK_BYTES)];
        for (int index = 0; index < chunks.length; index++) {
            chunks[index] = new SoftReference<>(new byte[CHUNK_BYTES]);
        }
        kept[nextKept] = new SoftReference<>(chunks);
    }
}
