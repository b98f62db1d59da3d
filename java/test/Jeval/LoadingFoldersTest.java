package Jeval;

import static Jeval.LoadingJvm.assertContains;
import static Jeval.LoadingJvm.contentsOf;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeFalse;
import static org.junit.Assume.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Where the temporary copy of the library goes, and that none stays behind. */
public class LoadingFoldersTest {
    @Rule
    public final TemporaryFolder folder = new TemporaryFolder();

    private LoadingJvm jvm;

    @Before
    public void createJvm() throws IOException {
        jvm = new LoadingJvm(folder.getRoot());
    }

    @Test
    public void loadsFromTheTemporaryFolderAndDeletesTheCopy() throws Exception {
        assertLoadsFrom(jvm.temporary);
    }

    @Test
    public void fallsBackWhenTheTemporaryFolderIsMissing() throws Exception {
        Files.delete(jvm.temporary);
        assertLoadsFrom(jvm.home);
    }

    @Test
    public void fallsBackWhenTheTemporaryFolderIsNoexec() throws Exception {
        assumeFalse("QEMU reads a library as data, which noexec allows", LoadingJvm.IS_UNDER_QEMU);
        mountTemporaryFolder("noexec");
        assertLoadsFrom(jvm.home);
    }

    @Test
    public void fallsBackWhenTheTemporaryFolderIsReadOnly() throws Exception {
        mountTemporaryFolder("ro");
        assertLoadsFrom(jvm.home);
    }

    @Test
    public void fallsBackWhenOthersCouldSwapTheCopy() throws Exception {
        assumeFalse(NativePlatform.IS_WINDOWS);
        Files.setAttribute(jvm.temporary, "unix:mode", 0777);
        assertLoadsFrom(jvm.home);
    }

    @Test
    public void acceptsASharedFolderWithTheStickyBit() throws Exception {
        assumeFalse(NativePlatform.IS_WINDOWS);
        Files.setAttribute(jvm.temporary, "unix:mode", 01777);
        assertLoadsFrom(jvm.temporary);
    }

    @Test
    public void onlyTheOwnerCanEnterTheFolderOfTheCopy() throws Exception {
        assumeFalse(NativePlatform.IS_WINDOWS);
        try (PrivateFolder copy = PrivateFolder.createIn(jvm.temporary.toFile())) {
            Path parent = Files.write(copy.library().toPath(), new byte[1]).getParent();
            assertEquals("rwx------", PosixFilePermissions.toString(Files.getPosixFilePermissions(parent)));
        }
    }

    @Test
    public void tmpdirPropertyChoosesTheFolder() throws Exception {
        Path chosen = folder.newFolder().toPath().toRealPath();
        jvm.with("-Djeval.tmpdir=" + chosen);
        assertLoadsFrom(chosen);
    }

    @Test
    public void libraryPathTakesAFileOrItsFolder() throws Exception {
        Path library = LoadingJvm.extractLibrary(folder.newFolder().toPath().toRealPath());
        for (Path path : List.of(library, library.getParent())) {
            assertCameFrom(library, jvm.with("-Djeval.library.path=" + path).probe());
            assertTrue(Files.exists(library));
        }
    }

    @Test
    public void removesAnAbandonedCopyButNotOneInUse() throws Exception {
        Path abandoned = copyIn("jeval-native-old", 3600);
        Path inUse = copyIn("jeval-native-new", 0);
        assertContains(jvm.probe(), LoadingProbe.WORKS);
        assertFalse(Files.exists(abandoned.getParent()));
        assertTrue(Files.exists(inUse));
    }

    @Test
    public void cleaningFollowsNoLink() throws Exception {
        assumeFalse(NativePlatform.IS_WINDOWS);
        Path unrelated = copyIn("unrelated", 3600);
        Files.createSymbolicLink(jvm.temporary.resolve("jeval-native-link"), unrelated.getParent());
        assertContains(jvm.probe(), LoadingProbe.WORKS);
        assertTrue(Files.exists(unrelated));
    }

    @Test
    public void twentyJvmsStartAtOnce() throws Exception {
        List<LoadingJvm.Running> children = new ArrayList<>();
        for (int i = 0; i < 20; i++) {
            children.add(jvm.start(LoadingProbe.class));
        }
        for (LoadingJvm.Running child : children) {
            assertCameFrom(jvm.temporary, child.output());
        }
        assertNoCopyIn(jvm.temporary);
    }

    private Path copyIn(String name, int ageInSeconds) throws IOException {
        Path parent = Files.createDirectory(jvm.temporary.resolve(name));
        Path library = Files.createFile(parent.resolve(NativePlatform.LIBRARY_FILE));
        Files.setLastModifiedTime(parent, FileTime.from(Instant.now().minusSeconds(ageInSeconds)));
        return library;
    }

    /** Mounts a file system that only the child sees, or skips the test where that is not allowed. */
    private void mountTemporaryFolder(String option) throws InterruptedException {
        List<String> wrapper = List.of("unshare", "--map-root-user", "--mount", "sh", "-c",
                "mount -t tmpfs -o mode=700," + option + " tmpfs \"$0\" && exec \"$@\"", jvm.temporary.toString());
        List<String> trial = new ArrayList<>(wrapper);
        trial.add("true");
        boolean allowed;
        try {
            allowed = new ProcessBuilder(trial).start().waitFor() == 0;
        } catch (IOException noUnshare) {
            allowed = false;
        }
        assumeTrue("this machine allows no private mount", allowed);
        jvm.under(wrapper);
    }

    private void assertLoadsFrom(Path expected) throws Exception {
        assertCameFrom(expected, jvm.probe());
        assertNoCopyIn(expected);
    }

    private static void assertCameFrom(Path expected, String output) {
        assertContains(output, LoadingProbe.WORKS);
        if (NativePlatform.NAME.startsWith("linux")) {
            assertContains(output, "loaded from " + expected);
        }
    }

    private static void assertNoCopyIn(Path parent) throws IOException {
        // Windows cannot delete a loaded library.
        if (!NativePlatform.IS_WINDOWS) {
            assertEquals(List.of(), contentsOf(parent));
        }
    }
}
