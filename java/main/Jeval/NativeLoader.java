package Jeval;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;

/**
 * Loads the native library, once for each class loader.
 *
 * <p>This code and its helpers run at every start, so they use no lambda, stream, regular expression or secure
 * random number: the first use of each costs a new JVM many milliseconds.
 */
final class NativeLoader {
    private static final String LIBRARY_PATH = "jeval.library.path";
    private static final String TMPDIR = "jeval.tmpdir";
    /** Holds the name of the class {@code Native} while the library is loading, as a build may have relocated it. */
    private static final String LOADING = "jeval.loading";
    private static final String REBUILD = " Use a jar that was built on this platform, or for a common one with"
            + " `./gradlew jar -PallPlatforms`, or set -D" + LIBRARY_PATH + "=<library file>.";

    /** Null once loaded. It is constant, so compiled code drops {@link #require} altogether. */
    private static final UnsatisfiedLinkError FAILURE = tryToLoad();

    private NativeLoader() {}

    /** Returns if native methods may be called, and otherwise throws an error that says why not and what to set. */
    static void require() {
        if (FAILURE != null) {
            throw linkError("Jeval cannot load its native library. " + FAILURE.getMessage(), FAILURE.getCause());
        }
    }

    // Nothing may escape: after a failed initializer, the JVM answers every later call with NoClassDefFoundError.
    private static UnsatisfiedLinkError tryToLoad() {
        try {
            String path = System.getProperty(LIBRARY_PATH, "");
            if (path.isEmpty()) {
                loadBundled();
            } else {
                loadFile(new File(path).getAbsoluteFile());
            }
            checkVersion(path.isEmpty() ? "The library in the jar" : "The library at " + path);
            return null;
        } catch (UnsatisfiedLinkError explained) {
            return explained;
        } catch (IllegalCallerException denied) {
            String module = NativeLoader.class.getModule().getName();
            return linkError("The JVM denies it native access. Start the JVM with --enable-native-access="
                    + (module == null ? "ALL-UNNAMED" : module) + ".", denied);
        } catch (RuntimeException | Error unexpected) {
            return linkError(unexpected + ". To load it without a temporary copy, set -D" + LIBRARY_PATH
                    + "=<library file>.", unexpected);
        }
    }

    private static void loadBundled() {
        if (!loadCopy(null)) {
            throw linkError("The platform " + NativePlatform.NAME + " is not supported by this jar, which has no "
                    + BundledLibrary.ENTRY + "." + REBUILD, null);
        }
    }

    private static void loadFile(File fileOrFolder) {
        File library = fileOrFolder.isDirectory() ? new File(fileOrFolder, NativePlatform.LIBRARY_FILE) : fileOrFolder;
        try {
            load(library);
        } catch (UnsatisfiedLinkError refused) {
            // The JVM gives a file to one class loader only; any other needs a copy.
            if (!String.valueOf(refused.getMessage()).contains("another classloader")) {
                throw linkError(refused.getMessage() + ". Set -D" + LIBRARY_PATH + " to " + NativePlatform.LIBRARY_FILE
                        + " for " + NativePlatform.NAME + ", or unset it to use the one in the jar.", refused);
            }
            loadCopy(library);
        }
    }

    /**
     * Loads a temporary copy of a library file, or with null of the jar's, from the first folder that allows it.
     * Returns false if the jar has none.
     */
    private static boolean loadCopy(File original) {
        String chosen = System.getProperty(TMPDIR, "");
        boolean isChosen = !chosen.isEmpty();
        StringBuilder attempts = new StringBuilder();
        Throwable firstCause = null;
        for (String parent : isChosen ? new String[] {chosen} : defaultFolders()) {
            try (PrivateFolder folder = PrivateFolder.createIn(new File(parent))) {
                if (!isChosen) {
                    folder.checkNobodyCanReplace();
                }
                folder.removeAbandonedSiblings();
                try (FileOutputStream copy = new FileOutputStream(folder.library())) {
                    if (original != null) {
                        Files.copy(original.toPath(), copy);
                    } else if (!BundledLibrary.copyTo(copy)) {
                        return false;
                    }
                }
                load(folder.library());
                return true;
            } catch (IOException | UnsatisfiedLinkError | IllegalArgumentException failure) {
                // No other folder would help, and Windows might not let go of the copies.
                if (needsAnotherSystem(failure)) {
                    throw linkError("It needs something that this system lacks: " + failure.getMessage() + "."
                            + REBUILD, failure);
                }
                firstCause = firstCause == null ? failure : firstCause;
                attempts.append("\n  ").append(parent).append(": ").append(failure);
            }
        }
        throw linkError("No copy of it could be written and loaded:" + attempts + "\nSet -D" + TMPDIR
                + "=<folder> to a folder that is writable and not mounted noexec, or -D" + LIBRARY_PATH
                + "=<library file>." + (NativePlatform.USES_MUSL ? " This JVM uses musl." + REBUILD : ""), firstCause);
    }

    /** Knows the JVM's words for a missing DLL, and the name of a missing version of glibc. */
    private static boolean needsAnotherSystem(Throwable failure) {
        String message = String.valueOf(failure.getMessage());
        return message.contains("Can't find dependent libraries") || message.contains("version `GLIBC_");
    }

    private static void load(File library) {
        // A literal is one object in the whole JVM, so copies of this class in other loaders take turns too.
        synchronized (LOADING) {
            System.setProperty(LOADING, Native.class.getName());
            try {
                System.load(library.getPath());
            } finally {
                System.clearProperty(LOADING);
            }
        }
    }

    private static String[] defaultFolders() {
        String temporary = System.getProperty("java.io.tmpdir", "/tmp");
        String home = System.getProperty("user.home", temporary);
        String working = System.getProperty("user.dir", temporary);
        return NativePlatform.IS_WINDOWS
                ? new String[] {temporary, home, working}
                : new String[] {temporary, home, "/var/tmp", "/dev/shm", working};
    }

    private static void checkVersion(String library) {
        String remedy = " Set -D" + LIBRARY_PATH + " to the library of Jeval " + JarVersion.VALUE
                + ", or unset it and keep one Jeval jar on the class path.";
        String version;
        try {
            version = Native.libraryVersion();
        } catch (UnsatisfiedLinkError missing) {
            throw linkError(library + " is not Jeval's library for the JVM." + remedy, missing);
        }
        if (!JarVersion.VALUE.equals(version)) {
            throw linkError(library + " is version " + version + ", but the jar is version " + JarVersion.VALUE + "."
                    + remedy, null);
        }
    }

    private static UnsatisfiedLinkError linkError(String message, Throwable cause) {
        UnsatisfiedLinkError error = new UnsatisfiedLinkError(message);
        error.initCause(cause);
        return error;
    }
}
