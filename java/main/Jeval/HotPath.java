package Jeval;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.MutableCallSite;

/**
 * Whether {@link VM#run} looks for a kernel first, as a flag that HotSpot treats as a constant.
 *
 * <p>HotSpot never forgets that a branch was taken. If a loop's first, interpreted runs took the hot path's "no kernel"
 * branch, that call would stay in the compiled loop for good, nothing could be hoisted past it, and the loop would take
 * half as long again (the benchmark's row "main-loop"). So the path stays shut until there is a kernel. The target of a
 * call site is the one changeable thing that HotSpot folds, and it recompiles when that changes. It is never called.
 */
final class HotPath {
    private static final int REHEARSALS = 20_000;
    private static final MethodHandle SHUT = newTarget();
    private static final MutableCallSite FLAG = new MutableCallSite(SHUT);

    /** Races on it cost only time. */
    private static int rehearsals;

    private HotPath() {}

    static boolean isOpen() {
        return FLAG.getTarget() != SHUT;
    }

    /**
     * Whether a run that has found its kernel the slow way should go through the hot path all the same. Callers are
     * recompiled as soon as the path opens, and inline it only if it has a profile by then. Without this, one JVM
     * in five of the row "every-jvm" takes 2.5 times as long on JDK 25.
     */
    static boolean rehearse() {
        if (++rehearsals >= REHEARSALS) {
            FLAG.setTarget(newTarget());
        }
        return true;
    }

    /** The JDK ships the code for a handle of this signature. For most others it would first write a class. */
    private static Object target(Object unused) {
        return unused;
    }

    private static MethodHandle newTarget() {
        try {
            return MethodHandles.lookup().findStatic(HotPath.class, "target", MethodType.genericMethodType(1));
        } catch (ReflectiveOperationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
