package Jeval;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The fields that formulas see in an application's class: a record's components in order, or else its public getters
 * and fields by name. Nothing that the JDK declares is among them, so no path leads to {@code getClass}.
 *
 * <p>What is kept for a class holds only objects of the JDK. Otherwise that class would keep Jeval's loader alive.
 */
final class ClassFields extends ClassValue<Map<String, MethodHandle>> {
    private static final ClassFields CACHE = new ClassFields(false);
    private static final ClassFields TYPED = new ClassFields(true);
    private static final MethodType READER = MethodType.genericMethodType(1);

    private final boolean isTyped;

    private ClassFields(boolean isTyped) {
        this.isTyped = isTyped;
    }

    /** A handle from {@code Object} to {@code Object} for each field. Empty if {@link #whyUnreadable} has a reason. */
    static Map<String, MethodHandle> of(Class<?> type) {
        return CACHE.get(type);
    }

    /** As {@link #of}, with the types that the class declares. */
    static Map<String, MethodHandle> typed(Class<?> type) {
        return TYPED.get(type);
    }

    /** Calls a handle from {@link #of}. A getter's exception goes on unchanged, unless it is a checked one. */
    static Object read(MethodHandle reader, Object object) {
        try {
            return (Object) reader.invokeExact(object);
        } catch (RuntimeException | Error unchecked) {
            throw unchecked;
        } catch (Throwable checked) {
            throw new UndeclaredThrowableException(checked);
        }
    }

    /** Why the objects of a class are no records, with advice, or null if they are. */
    static String whyUnreadable(Class<?> type) {
        if (!of(type).isEmpty() || type.isRecord() && type.getRecordComponents().length == 0 && !isBarred(type)) {
            return null;
        }
        String start = "an object of the class " + type.getName() + " cannot be a value";
        if (isBarred(type)) {
            return start + "; pass a number, a text, a collection, a map or an object of your own";
        }
        if (!type.getModule().isOpen(type.getPackageName(), ClassFields.class.getModule())) {
            return start + "; give it public getters, and open its package in " + type.getModule();
        }
        return start + "; give it public getters or fields";
    }

    private static boolean isBarred(Class<?> type) {
        return isOfJdk(type) || ClassLoader.class.isAssignableFrom(type);
    }

    private static boolean isOfJdk(Class<?> type) {
        Module module = type.getModule();
        return type.getClassLoader() == null || module.getLayer() == ModuleLayer.boot()
                && (module.getName().startsWith("java.") || module.getName().startsWith("jdk."));
    }

    @Override
    protected Map<String, MethodHandle> computeValue(Class<?> type) {
        if (isBarred(type)) {
            return Collections.emptyMap();
        }
        if (!isTyped) {
            Map<String, MethodHandle> readers = new LinkedHashMap<>();
            for (Map.Entry<String, MethodHandle> getter : typed(type).entrySet()) {
                readers.put(getter.getKey(), getter.getValue().asType(READER));
            }
            return Collections.unmodifiableMap(readers);
        }
        try {
            return Collections.unmodifiableMap(type.isRecord() ? components(type) : gettersAndFields(type));
        } catch (IllegalAccessException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static Map<String, MethodHandle> components(Class<?> type) throws IllegalAccessException {
        Map<String, MethodHandle> readers = new LinkedHashMap<>();
        for (RecordComponent component : type.getRecordComponents()) {
            if (component.getAccessor().trySetAccessible()) {
                readers.put(component.getName(), reader(component.getAccessor()));
            }
        }
        return readers;
    }

    private static Map<String, MethodHandle> gettersAndFields(Class<?> type) throws IllegalAccessException {
        Map<String, MethodHandle> readers = new TreeMap<>();
        // A getter of a class that its module keeps closed may still be called through a type above it.
        List<Class<?>> owners = withSupertypes(type);
        for (Class<?> owner : owners) {
            for (Method method : owner.getDeclaredMethods()) {
                String name = fieldName(method);
                if (name != null && !readers.containsKey(name) && method.trySetAccessible()) {
                    readers.put(name, reader(method));
                }
            }
        }
        for (Class<?> owner : owners) {
            for (Field field : owner.getDeclaredFields()) {
                if (isPublicOfInstance(field.getModifiers()) && field.trySetAccessible()) {
                    readers.putIfAbsent(field.getName(), MethodHandles.lookup().unreflectGetter(field));
                }
            }
        }
        return new LinkedHashMap<>(readers);
    }

    /** The class and the types above it, nearest first, without the JDK's. */
    private static List<Class<?>> withSupertypes(Class<?> type) {
        List<Class<?>> types = new ArrayList<>(List.of(type));
        for (int index = 0; index < types.size(); index++) {
            List<Class<?>> parents = new ArrayList<>(List.of(types.get(index).getInterfaces()));
            parents.add(0, types.get(index).getSuperclass());
            for (Class<?> parent : parents) {
                if (parent != null && !isOfJdk(parent) && !types.contains(parent)) {
                    types.add(parent);
                }
            }
        }
        return types;
    }

    private static MethodHandle reader(Method getter) throws IllegalAccessException {
        return MethodHandles.lookup().unreflect(getter);
    }

    private static boolean isPublicOfInstance(int modifiers) {
        return Modifier.isPublic(modifiers) && !Modifier.isStatic(modifiers);
    }

    /** The field that a method reads, named as JavaBeans names it, or null if it is no getter. */
    private static String fieldName(Method method) {
        Class<?> result = method.getReturnType();
        if (!isPublicOfInstance(method.getModifiers()) || method.getParameterCount() > 0 || result == void.class) {
            return null;
        }
        boolean isTest = (result == boolean.class || result == Boolean.class) && method.getName().startsWith("is");
        String prefix = isTest ? "is" : "get";
        if (!method.getName().startsWith(prefix)) {
            return null;
        }
        String name = method.getName().substring(prefix.length());
        if (name.isEmpty() || Character.isLowerCase(name.charAt(0))) {
            return null;
        }
        boolean isAcronym = name.length() > 1 && Character.isUpperCase(name.charAt(1));
        return isAcronym ? name : Character.toLowerCase(name.charAt(0)) + name.substring(1);
    }
}
