package Jeval;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

/** This JVM's operating system, C library and processor, as the jar's folders spell them. */
final class NativePlatform {
    private static final String OS = os();
    private static final String ARCH = arch();

    static final boolean USES_MUSL = OS.equals("linux") && usesMusl();
    static final String NAME_WITHOUT_MUSL = OS + "-" + ARCH;
    static final String NAME = USES_MUSL ? OS + "-musl-" + ARCH : NAME_WITHOUT_MUSL;
    static final String LIBRARY_FILE = System.mapLibraryName("jeval");
    static final boolean IS_WINDOWS = File.separatorChar == '\\';

    private NativePlatform() {}

    /** Returns whether a process's list of mapped files names musl, which is libc.so where glibc is libc.so.6. */
    static boolean namesMusl(String maps) {
        return maps.contains("/ld-musl-") || maps.contains("/libc.so\n");
    }

    /** A system can have both C libraries, so what counts is the one in this process. */
    private static boolean usesMusl() {
        // Every program for musl names this file. Looking for it is much quicker than reading the maps.
        if (!new File("/lib/ld-musl-" + ARCH + ".so.1").exists()) {
            return false;
        }
        try (FileInputStream maps = new FileInputStream("/proc/self/maps")) {
            return namesMusl(new String(maps.readAllBytes(), StandardCharsets.ISO_8859_1));
        } catch (IOException noProc) {
            return true;
        }
    }

    private static String os() {
        String name = System.getProperty("os.name", "unknown").toLowerCase(Locale.ROOT);
        if (name.startsWith("mac")) {
            return "macos";
        }
        return name.startsWith("windows") ? "windows" : name.replace(" ", "");
    }

    private static String arch() {
        String name = System.getProperty("os.arch", "unknown");
        return switch (name) {
            case "amd64" -> "x86_64";
            case "arm64" -> "aarch64";
            default -> name;
        };
    }
}
