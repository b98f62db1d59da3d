package Jeval;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URISyntaxException;
import java.net.URL;
import java.security.CodeSource;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Copies out the native library that the jar holds for this platform. */
final class BundledLibrary {
    static final String ENTRY = entryOf(NativePlatform.NAME);

    /** A larger buffer costs more in page faults than it saves, and that of {@code transferTo} more in calls. */
    private static final int BUFFER_BYTES = 64 << 10;

    private BundledLibrary() {}

    /** Writes the library to {@code out}. Returns false if the jar has none for this platform. */
    static boolean copyTo(OutputStream out) throws IOException {
        // With a layer such as Alpine's gcompat, musl can load a library that was built for glibc.
        return copy(ENTRY, out) || NativePlatform.USES_MUSL && copy(entryOf(NativePlatform.NAME_WITHOUT_MUSL), out);
    }

    private static String entryOf(String platform) {
        return "META-INF/native/" + platform + "/" + NativePlatform.LIBRARY_FILE;
    }

    private static boolean copy(String name, OutputStream out) throws IOException {
        // Asking the class loader first searches every module of the JDK, so it is kept for nested and unpacked jars.
        File jar = ownJar();
        if (jar != null) {
            try (ZipFile zip = new ZipFile(jar)) {
                ZipEntry entry = zip.getEntry(name);
                if (entry != null) {
                    copy(zip.getInputStream(entry), out);
                    return true;
                }
            }
        }
        try (InputStream resource = BundledLibrary.class.getResourceAsStream("/" + name)) {
            if (resource != null) {
                copy(resource, out);
            }
            return resource != null;
        }
    }

    private static void copy(InputStream in, OutputStream out) throws IOException {
        byte[] buffer = new byte[BUFFER_BYTES];
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            out.write(buffer, 0, count);
        }
    }

    /** Returns the jar that this class came from, or null if that is not a plain file. */
    private static File ownJar() {
        CodeSource source = BundledLibrary.class.getProtectionDomain().getCodeSource();
        URL location = source == null ? null : source.getLocation();
        if (location == null) {
            return null;
        }
        try {
            File file = new File(location.toURI());
            return file.isFile() ? file : null;
        } catch (URISyntaxException | IllegalArgumentException notAFile) {
            return null;
        }
    }
}
