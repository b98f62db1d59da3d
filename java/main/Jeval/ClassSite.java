package Jeval;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.MutableCallSite;
import java.util.List;
import java.util.Map;

/**
 * An inline cache: a place in a rule's kernel that learns the classes of the objects that it meets. HotSpot compiles it
 * to a test of the class and the getter's own code.
 */
abstract class ClassSite extends MutableCallSite {
    /** Objects of further classes take the general way. */
    private static final int MOST_CLASSES = 4;

    private static final MethodHandle MISS = find(ClassSite.class, "miss", Object.class, ClassSite.class, Object.class);
    private static final MethodHandle IS_OF = find(ClassSite.class, "isOf", boolean.class, Class.class, Object.class);
    private static final MethodHandle NUMBER = find(RuleValues.class, "number", double.class, Object.class);
    private static final MethodHandle ENTRY =
            find(ClassSite.class, "entry", Object.class, Object.class, String.class, Object.class);

    private final RuleLinker linker;
    private int attempts;

    private ClassSite(RuleLinker linker, Class<?> result) {
        super(MethodType.methodType(result, Object.class));
        this.linker = linker;
    }

    /** The handle for all objects of this one's class, which has fields, or null if they need the general way. */
    abstract MethodHandle specialize(Object sample);

    abstract Object inGeneral(Object object);

    /** Gives the handle that the kernel calls. */
    final MethodHandle start() {
        setTarget(adapt(MISS.bindTo(this)));
        return dynamicInvoker();
    }

    /** Gives a handle that takes an object this site's type. */
    final MethodHandle adapt(MethodHandle handle) {
        Class<?> given = handle.type().returnType();
        if (type().returnType() != double.class) {
            return handle.asType(type());
        }
        if (given.isPrimitive() && given != char.class) {
            return MethodHandles.explicitCastArguments(handle, type());
        }
        return MethodHandles.filterReturnValue(handle.asType(MethodType.genericMethodType(1)), NUMBER);
    }

    private synchronized void learn(Object sample) {
        attempts++;
        MethodHandle specialized = specialize(sample);
        if (specialized != null && linker.admits(sample.getClass())) {
            setTarget(MethodHandles.guardWithTest(IS_OF.bindTo(sample.getClass()), adapt(specialized), getTarget()));
        }
    }

    private static Object miss(ClassSite site, Object object) {
        if (site.attempts < MOST_CLASSES && HostObjects.content(object) == object && HostObjects.hasFields(object)) {
            site.learn(object);
        }
        return site.inGeneral(object);
    }

    private static boolean isOf(Class<?> type, Object object) {
        return object != null && object.getClass() == type;
    }

    private static Object entry(Object map, String name, Object ifMissing) {
        Object found = ((Map<?, ?>) map).get(name);
        return found != null ? found : RuleValues.field(map, name, ifMissing);
    }

    private static MethodHandle find(Class<?> owner, String name, Class<?> result, Class<?>... parameters) {
        try {
            return MethodHandles.lookup().findStatic(owner, name, MethodType.methodType(result, parameters));
        } catch (ReflectiveOperationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** Reads one field. */
    static final class Field extends ClassSite {
        private final String name;
        private final Object ifMissing;

        Field(RuleLinker linker, String name, Object ifMissing, boolean isNumber) {
            super(linker, isNumber ? double.class : Object.class);
            this.name = name;
            this.ifMissing = ifMissing;
        }

        @Override
        MethodHandle specialize(Object sample) {
            if (sample instanceof Map) {
                return MethodHandles.insertArguments(ENTRY, 1, name, ifMissing);
            }
            MethodHandle getter = ClassFields.typed(sample.getClass()).get(name);
            if (getter != null || ifMissing == HostObjects.MISSING || ClassFields.of(sample.getClass()).isEmpty()) {
                return getter;
            }
            return MethodHandles.dropArguments(MethodHandles.constant(Object.class, ifMissing), 0, Object.class);
        }

        @Override
        Object inGeneral(Object object) {
            return RuleValues.field(object, name, ifMissing);
        }
    }

    /** Checks that the data is a record or a bean that has some names and lacks others. */
    static final class Shape extends ClassSite {
        private final List<?> present;
        private final List<?> absent;

        Shape(RuleLinker linker, List<?> present, List<?> absent) {
            super(linker, void.class);
            this.present = present;
            this.absent = absent;
        }

        @Override
        MethodHandle specialize(Object sample) {
            return fits(sample) ? MethodHandles.empty(type()) : null;
        }

        @Override
        Object inGeneral(Object object) {
            RuleValues.refuse(!fits(object));
            return null;
        }

        private boolean fits(Object data) {
            if (data instanceof Map || RuleData.whyNoData(data) != null) {
                return false;
            }
            Map<String, MethodHandle> fields = ClassFields.of(data.getClass());
            return fields.keySet().containsAll(present) && absent.stream().noneMatch(fields::containsKey);
        }
    }
}
