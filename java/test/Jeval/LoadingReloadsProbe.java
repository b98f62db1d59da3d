package Jeval;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Runs in a child JVM on Linux: one thread uses the jar through many class loaders, and prints what stays mapped. */
public final class LoadingReloadsProbe {
    private static final int ROWS_FOR_THREADS = 500_000;
    private static final int LOADERS_PER_COLLECTION = 20;
    private static final long PATIENCE_NANOS = 20_000_000_000L;

    private LoadingReloadsProbe() {}

    /** The arguments are the jar and the number of loaders. */
    public static void main(String[] args) throws Exception {
        URL[] jar = {Path.of(args[0]).toUri().toURL()};
        for (int count = 1; count <= Integer.parseInt(args[1]); count++) {
            use(jar);
            if (count % LOADERS_PER_COLLECTION == 0) {
                System.gc();
            }
        }
        for (long start = System.nanoTime(); mappings() > 0 && System.nanoTime() - start < PATIENCE_NANOS;) {
            System.gc();
            Thread.sleep(20);
        }
        System.out.println("mappings: " + mappings());
    }

    private static void use(URL[] jar) throws Exception {
        try (URLClassLoader loader = new URLClassLoader(jar, ClassLoader.getPlatformClassLoader())) {
            Class<?> facade = loader.loadClass("Jeval.Jeval2");
            Method jeval = facade.getMethod("jeval", String.class);
            jeval.invoke(null, "(".repeat(100) + "random()" + ")".repeat(100));
            try {
                jeval.invoke(null, "1 +");
                throw new AssertionError("a mistake was accepted");
            } catch (InvocationTargetException expected) {
                // Writing the report is part of the use.
            }
            Object codes = facade.getMethod("compile", String.class).invoke(null, "sin(x)");
            Object vm = loader.loadClass("Jeval.VM").getConstructor().newInstance();
            vm.getClass().getMethod("setThreads", int.class).invoke(vm, 2);
            vm.getClass().getMethod("runAll", codes.getClass(), Map.class)
                    .invoke(vm, codes, Map.of("x", new double[ROWS_FOR_THREADS]));
            if (mappings() == 0) {
                throw new AssertionError("the probe cannot see the library");
            }
        }
    }

    private static long mappings() throws IOException {
        return Files.readAllLines(Path.of("/proc/self/maps")).stream()
                .filter(line -> line.contains("libjeval")).count();
    }
}
