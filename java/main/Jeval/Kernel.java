package Jeval;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;

/** A hot program as JVM code, bound to the slots of one VM. Rust writes the subclasses, which are hidden classes. */
abstract class Kernel {
    enum Engine { AUTO, INTERPRETER, KERNEL }

    /** Null if the property is misspelt, which {@link #requireValidEngine} reports. */
    static final Engine ENGINE = engineNamed(System.getProperty("jeval.engine", "auto"));

    /** The package that Rust writes classes for, as a class file spells it. A build may have relocated it. */
    static final String PACKAGE = Kernel.class.getPackageName().replace('.', '/');

    private static boolean hasMathClass;

    final Program program;
    /** The slot of each of the program's variables. */
    final int[] slots;

    Kernel(Program program, int[] slots) {
        this.program = program;
        this.slots = slots;
    }

    /** Runs the program if {@code codes} still hold it, and otherwise has the VM run what they do hold. */
    abstract double run(VM vm, Command[] codes);

    /** Called by a large kernel when its run has succeeded, with its variables as they were and as they are. */
    final void storeChanged(VM vm, double[] before, double[] after) {
        for (int variable = 0; variable < after.length; variable++) {
            if (Double.doubleToRawLongBits(before[variable]) != Double.doubleToRawLongBits(after[variable])) {
                vm.numbers[slots[variable]] = after[variable];
            }
        }
    }

    static void requireValidEngine() {
        if (ENGINE == null) {
            throw new IllegalStateException("the system property jeval.engine must be auto, interpreter or kernel");
        }
    }

    private static Engine engineNamed(String name) {
        return switch (name) {
            case "auto" -> Engine.AUTO;
            case "interpreter" -> Engine.INTERPRETER;
            case "kernel" -> Engine.KERNEL;
            default -> null;
        };
    }

    /** Defines a class that Rust wrote, with its constants, and gives its constructor, or null if there is no class. */
    static Constructor<?> define(byte[] classFile, Object classData) {
        if (classFile == null) {
            return null;
        }
        try {
            defineMathClass();
            Class<?> defined =
                    MethodHandles.lookup().defineHiddenClassWithClassData(classFile, classData, true).lookupClass();
            return defined.getDeclaredConstructors()[0];
        } catch (IllegalAccessException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static synchronized void defineMathClass() throws IllegalAccessException {
        if (!hasMathClass) {
            Headroom.require();
            Class<?> math = MethodHandles.lookup().defineClass(Native.mathClass(PACKAGE));
            hasMathClass = true;
            MethodHandles.lookup().ensureInitialized(math);
        }
    }

    static Object instantiate(Constructor<?> constructor, Object... arguments) {
        try {
            return constructor.newInstance(arguments);
        } catch (InvocationTargetException failed) {
            // The constructors only copy fields, so nothing but the JVM's own errors comes out of them.
            throw (Error) failed.getCause();
        } catch (ReflectiveOperationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** Called by a hidden class as it is initialized. */
    static Program programOf(MethodHandles.Lookup hidden) throws IllegalAccessException {
        return MethodHandles.classData(hidden, "_", Program.class);
    }
}
