package Jeval;

import static Jeval.LoadingJvm.assertContains;
import static Jeval.LoadingJvm.contentsOf;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assume.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** When loading fails, every call says why and what to set. */
public class LoadingFailuresTest {
    @Rule
    public final TemporaryFolder folder = new TemporaryFolder();

    private LoadingJvm jvm;

    @Before
    public void createJvm() throws IOException {
        jvm = new LoadingJvm(folder.getRoot());
    }

    @Test
    public void unusableTmpdirIsNamedAndKeptAsTheCause() throws Exception {
        Path missing = jvm.temporary.resolve("missing");
        assertEveryCallSays(jvm.with("-Djeval.tmpdir=" + missing), missing.toString(), "-Djeval.tmpdir=",
                "-Djeval.library.path=", "cause: java.nio.file.NoSuchFileException");
    }

    @Test
    public void missingLibraryFileIsNamed() throws Exception {
        Path missing = jvm.temporary.resolve("missing.so");
        assertEveryCallSays(jvm.with("-Djeval.library.path=" + missing), missing.toString(), "-Djeval.library.path",
                "cause: java.lang.UnsatisfiedLinkError");
    }

    @Test
    public void fileThatIsNoLibraryIsNamed() throws Exception {
        Path text = Files.writeString(jvm.temporary.resolve(NativePlatform.LIBRARY_FILE), "not a library");
        assertEveryCallSays(jvm.with("-Djeval.library.path=" + text), text.toString(), NativePlatform.NAME);
    }

    @Test
    public void anotherProjectsLibraryIsNamedAsSuch() throws Exception {
        Path other = Path.of(System.getProperty("sun.boot.library.path"), System.mapLibraryName("prefs"));
        assertEveryCallSays(jvm.with("-Djeval.library.path=" + other), "is not Jeval's library");
    }

    @Test
    public void unsupportedPlatformIsNamedAsSuch() throws Exception {
        assertEveryCallSays(jvm.with("-Dos.arch=vax"), "-vax is not supported", "-Djeval.library.path=");
    }

    @Test
    public void libraryOfAnotherVersionIsNamedAsSuch() throws Exception {
        // A version of the same length can replace the constant without moving anything else in the class file.
        String otherVersion = "9".repeat(JarVersion.VALUE.length());
        Path otherJar = jarWith("Jeval/NativeLoader.class", JarVersion.VALUE, otherVersion);
        assertEveryCallSays(jvm.withClassPath(otherJar),
                "is version " + JarVersion.VALUE + ", but the jar is version " + otherVersion);
    }

    @Test
    public void libraryForANewerSystemIsNamedAsSuchAndCopiedOnce() throws Exception {
        assumeTrue(NativePlatform.IS_WINDOWS || NativePlatform.NAME.matches("linux-\\w+"));
        Path otherJar = NativePlatform.IS_WINDOWS
                ? jarWith(BundledLibrary.ENTRY, "ntdll.dll", "nodll.dll")
                : jarWith(BundledLibrary.ENTRY, "GLIBC_2.", "GLIBC_9.");
        assertEveryCallSays(jvm.withClassPath(otherJar), "that this system lacks", "-PallPlatforms");
        // The home folder is the working folder too.
        assertEquals(List.of(), contentsOf(jvm.home));
    }

    @Test
    public void deniedNativeAccessNamesTheFlag() throws Exception {
        assumeTrue("JDK 24 brought the option", Runtime.version().feature() >= 24);
        assertEveryCallSays(jvm.with("--illegal-native-access=deny"), "--enable-native-access=ALL-UNNAMED");
    }

    /** A copy of the jar, with some bytes of one entry replaced. */
    private Path jarWith(String entry, String before, String after) throws IOException {
        Path copy = Files.copy(LoadingJvm.JAR, folder.getRoot().toPath().resolve("other.jar"));
        try (FileSystem entries = FileSystems.newFileSystem(copy)) {
            String bytes = Files.readString(entries.getPath(entry), StandardCharsets.ISO_8859_1);
            Files.writeString(entries.getPath(entry), bytes.replace(before, after), StandardCharsets.ISO_8859_1);
        }
        return copy;
    }

    private static void assertEveryCallSays(LoadingJvm jvm, String... parts) throws Exception {
        String output = jvm.probe();
        assertFalse(output, output.contains(" gives "));
        assertContains(output, "jeval fails: ", "jeval again fails: ", "VM fails: ", "Compiler fails: ");
        String[] failures = output.split(" fails: ");
        for (int i = 1; i < failures.length; i++) {
            assertContains(failures[i], parts);
        }
    }
}
