package Jeval;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Set;

/** A new folder that only its owner can enter, which holds a copy of the native library until it is closed. */
final class PrivateFolder implements AutoCloseable {
    private static final String PREFIX = "jeval-native-";
    private static final int NAMES_TO_TRY = 100;

    /** Loading takes milliseconds, so nobody is still about to load from a folder of this age. */
    private static final long ABANDONED_AFTER_MILLIS = 60_000;

    private static final int ROOT = 0;
    private static final int WRITABLE_BY_OTHERS = 0022;
    private static final int STICKY = 01000;

    private final File folder;

    private PrivateFolder(File folder) {
        this.folder = folder;
    }

    /** The name need not be secret: creating a folder fails if anything, even a link, already has its name. */
    static PrivateFolder createIn(File parent) throws IOException {
        File realParent = parent.getCanonicalFile();
        for (int attempt = 1;; attempt++) {
            File folder = new File(realParent, PREFIX + Long.toHexString(System.nanoTime() + attempt));
            try {
                createForOwner(folder.toPath());
                return new PrivateFolder(folder);
            } catch (FileAlreadyExistsException taken) {
                if (attempt == NAMES_TO_TRY) {
                    throw taken;
                }
            }
        }
    }

    private static void createForOwner(Path path) throws IOException {
        if (NativePlatform.IS_WINDOWS) {
            // It inherits the access list of its parent, and the user's temporary folder is private.
            Files.createDirectory(path);
        } else {
            Files.createDirectory(path, PosixFilePermissions.asFileAttribute(Set.of(
                    PosixFilePermission.OWNER_READ, PosixFilePermission.OWNER_WRITE,
                    PosixFilePermission.OWNER_EXECUTE)));
        }
    }

    /** Throws if another user could rename this folder, or one above it, and put their own in its place. */
    void checkNobodyCanReplace() throws IOException {
        if (NativePlatform.IS_WINDOWS) {
            return;
        }
        int self = (Integer) Files.getAttribute(folder.toPath(), "unix:uid", LinkOption.NOFOLLOW_LINKS);
        for (Path above = folder.toPath().getParent(); above != null; above = above.getParent()) {
            Map<String, Object> attributes = Files.readAttributes(above, "unix:uid,mode");
            int owner = (Integer) attributes.get("uid");
            int mode = (Integer) attributes.get("mode");
            if ((owner != self && owner != ROOT) || ((mode & WRITABLE_BY_OTHERS) != 0 && (mode & STICKY) == 0)) {
                throw new IOException("other users could replace files in " + above);
            }
        }
    }

    /** Removes what a JVM left when it was killed while loading, or when Windows kept it from deleting its copy. */
    void removeAbandonedSiblings() {
        File parent = folder.getParentFile();
        String[] names = parent.list();
        if (names == null) {
            return;
        }
        for (String name : names) {
            if (name.startsWith(PREFIX) && isAbandoned(new File(parent, name))) {
                remove(new File(parent, name));
            }
        }
    }

    private boolean isAbandoned(File sibling) {
        if (System.currentTimeMillis() - sibling.lastModified() < ABANDONED_AFTER_MILLIS) {
            return false;
        }
        try {
            // A link, or a folder of another user, could lead the deletion elsewhere.
            return Files.isDirectory(sibling.toPath(), LinkOption.NOFOLLOW_LINKS)
                    && Files.getOwner(sibling.toPath(), LinkOption.NOFOLLOW_LINKS)
                            .equals(Files.getOwner(folder.toPath()));
        } catch (IOException removedMeanwhile) {
            return false;
        }
    }

    /** Where the copy of the library goes. */
    File library() {
        return new File(folder, NativePlatform.LIBRARY_FILE);
    }

    @Override
    public void close() {
        remove(folder);
    }

    /** Whatever cannot be deleted now is left for a later start. */
    private static void remove(File folder) {
        new File(folder, NativePlatform.LIBRARY_FILE).delete();
        folder.delete();
    }
}
