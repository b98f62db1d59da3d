package Jeval;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * Makes a rule's kernel, gives it its constants, and decides which classes it may refer to.
 *
 * <p>A kernel that calls a getter keeps that getter's class loader alive. That does no harm if the loader lives as long
 * as Jeval's. A kernel may refer to the classes of one other loader too, and is from then on kept by one of them and
 * only weakly by its rule.
 */
final class RuleLinker {
    /** The kernels that a class keeps, each as long as its rule keeps the key. */
    private static final ClassValue<Map<WeakKernel, RuleKernel>> KEPT = new ClassValue<>() {
        @Override
        protected Map<WeakKernel, RuleKernel> computeValue(Class<?> type) {
            return Collections.synchronizedMap(new WeakHashMap<>());
        }
    };

    private final WeakReference<Rule> rule;
    private final boolean takesMaps;
    private final List<?> values;
    private RuleKernel kernel;
    /** The loader that keeps the kernel, or null while the rule does. */
    private ClassLoader keeper;

    private RuleLinker(Rule rule, boolean takesMaps, List<?> values) {
        this.rule = new WeakReference<>(rule);
        this.takesMaps = takesMaps;
        this.values = values;
    }

    /** Gives the rule a kernel for data like {@code sample}, if it can have one. */
    static void link(Rule rule, Object sample, boolean takesMaps) {
        Object[] written;
        try {
            written = new RuleData(rule, sample).writeKernel(takesMaps);
        } catch (RuntimeException sampleChanged) {
            // The run on this sample has succeeded, and must not fail now. A later one serves as well.
            rule.setKernel(takesMaps, null);
            return;
        }
        if (written != null) {
            // The kernel's first run might be too deep in the stack for this.
            RuleValues.initialize();
            new RuleLinker(rule, takesMaps, (List<?>) Unpacker.unpack((byte[]) written[1])).define((byte[]) written[0]);
        }
        Reference.reachabilityFence(rule);
    }

    private synchronized void define(byte[] classFile) {
        kernel = (RuleKernel) Kernel.instantiate(Kernel.define(classFile, this));
        install(kernel);
    }

    private void install(RuleKernel installed) {
        Rule owner = rule.get();
        if (owner != null) {
            owner.setKernel(takesMaps, installed);
        }
    }

    /** Called by a kernel as it is initialized, like the three below. */
    static RuleLinker of(MethodHandles.Lookup hidden) throws IllegalAccessException {
        return MethodHandles.classData(hidden, "_", RuleLinker.class);
    }

    Object value(int index) {
        return values.get(index) instanceof String text ? text.intern() : values.get(index);
    }

    /** {@code fallback} is -1 for a field that must be there. */
    MethodHandle field(int name, int fallback, boolean isNumber) {
        Object ifMissing = fallback < 0 ? HostObjects.MISSING : value(fallback);
        return new ClassSite.Field(this, (String) value(name), ifMissing, isNumber).start();
    }

    MethodHandle shape(int present, int absent) {
        return new ClassSite.Shape(this, (List<?>) value(present), (List<?>) value(absent)).start();
    }

    /** Whether the kernel may refer to a class from now on. */
    synchronized boolean admits(Class<?> type) {
        ClassLoader loader = type.getClassLoader();
        if (type.isHidden()) {
            return false;
        }
        if (isAtOrAbove(loader, RuleLinker.class.getClassLoader()) || isAtOrAbove(loader, keeper)) {
            return true;
        }
        if (keeper != null) {
            return false;
        }
        keeper = loader;
        WeakKernel weak = new WeakKernel(this);
        KEPT.get(type).put(weak, kernel);
        install(weak);
        return true;
    }

    private static boolean isAtOrAbove(ClassLoader loader, ClassLoader start) {
        for (ClassLoader each = start; each != null; each = each.getParent()) {
            if (each == loader) {
                return true;
            }
        }
        return loader == null;
    }

    /** What a rule holds in place of a kernel that a class of its data keeps. */
    private static final class WeakKernel extends RuleKernel {
        private final WeakReference<RuleKernel> kernel;
        private final WeakReference<Rule> rule;
        private final boolean takesMaps;

        WeakKernel(RuleLinker linker) {
            kernel = new WeakReference<>(linker.kernel);
            rule = linker.rule;
            takesMaps = linker.takesMaps;
        }

        @Override
        boolean test(Object data) throws Throwable {
            return kernel().test(data);
        }

        @Override
        double number(Object data) throws Throwable {
            return kernel().number(data);
        }

        @Override
        Object value(Object data) throws Throwable {
            return kernel().value(data);
        }

        /** The rule is alive, as it is the caller. */
        private RuleKernel kernel() {
            RuleKernel alive = kernel.get();
            if (alive == null) {
                rule.get().setKernel(takesMaps, null);
                throw RuleValues.SURPRISE;
            }
            return alive;
        }
    }
}
