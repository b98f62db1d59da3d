package Jeval;

import static Jeval.LoadingJvm.assertContains;
import static org.junit.Assert.assertEquals;
import static org.junit.Assume.assumeTrue;

import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** The jar in several class loaders, on the module path, and unpacked. */
public class LoadingClassLoadersTest {
    private static final boolean IS_LINUX = NativePlatform.NAME.startsWith("linux");

    @Rule
    public final TemporaryFolder folder = new TemporaryFolder();

    @Test
    public void twoClassLoadersWorkAndLeaveNothingBehind() throws Exception {
        assertTwoLoadersWork(new LoadingJvm(folder.getRoot()));
    }

    @Test
    public void twoClassLoadersShareOneLibraryPath() throws Exception {
        Path library = LoadingJvm.extractLibrary(folder.newFolder().toPath());
        assertTwoLoadersWork(new LoadingJvm(folder.getRoot()).with("-Djeval.library.path=" + library));
    }

    @Test
    public void aThreadThatOutlivesItsLoadersKeepsNoCopyMapped() throws Exception {
        assumeTrue("it reads /proc", IS_LINUX);
        LoadingJvm jvm = new LoadingJvm(folder.getRoot()).withClassPath();
        assertContains(jvm.start(LoadingReloadsProbe.class, LoadingJvm.JAR.toString(), "5").output(), "mappings: 0");
    }

    /** A process has about a thousand, and the C library gives out the lowest that is free. */
    @Test
    public void reloadingUsesUpNoThreadLocalKeys() throws Exception {
        assumeTrue("it calls C on Linux", Runtime.version().feature() >= 22 && IS_LINUX);
        Path source = Files.writeString(folder.getRoot().toPath().resolve("Main.java"), """
                import java.lang.foreign.*;

                class Main {
                    public static void main(String[] args) throws Throwable {
                        String jar = System.getProperty("jeval.jar");
                        Jeval.LoadingReloadsProbe.main(new String[] {jar, "1"});
                        int before = newKey();
                        Jeval.LoadingReloadsProbe.main(new String[] {jar, "5"});
                        System.out.println("keys used up: " + (newKey() - before - 1));
                    }

                    static int newKey() throws Throwable {
                        Linker linker = Linker.nativeLinker();
                        MemorySegment key = Arena.global().allocate(ValueLayout.JAVA_INT);
                        linker.downcallHandle(linker.defaultLookup().find("pthread_key_create").orElseThrow(),
                                FunctionDescriptor.of(ValueLayout.JAVA_INT, ValueLayout.ADDRESS, ValueLayout.ADDRESS))
                                .invoke(key, MemorySegment.NULL);
                        return key.get(ValueLayout.JAVA_INT, 0);
                    }
                }
                """);
        Path probes = Path.of(LoadingReloadsProbe.class.getProtectionDomain().getCodeSource().getLocation().toURI());
        LoadingJvm jvm = new LoadingJvm(folder.getRoot())
                .with("-cp", probes.toString(), "-Djeval.jar=" + LoadingJvm.JAR);
        assertContains(jvm.runSource(source), "keys used up: 0");
    }

    @Test
    public void worksOnTheModulePathWithoutWarnings() throws Exception {
        Path source = Files.writeString(folder.getRoot().toPath().resolve("Main.java"), """
                class Main {
                    public static void main(String[] args) {
                        System.out.print(Jeval.VM.class.getModule().getName() + " " + Jeval.Jeval2.jeval("6*7"));
                        for (var factory : new javax.script.ScriptEngineManager().getEngineFactories()) {
                            System.out.print(factory.getNames().contains("jeval") ? " with an engine" : "");
                        }
                    }
                }
                """);
        LoadingJvm jvm = new LoadingJvm(folder.getRoot()).with("--module-path", LoadingJvm.JAR.toString(),
                "--add-modules", "Jeval", "--enable-native-access=Jeval");
        assertEquals("Jeval 42.0 with an engine", jvm.runSource(source));
    }

    @Test
    public void worksFromAnUnpackedJar() throws Exception {
        Path unpacked = folder.newFolder().toPath();
        try (FileSystem jar = FileSystems.newFileSystem(LoadingJvm.JAR);
                Stream<Path> entries = Files.walk(jar.getPath("/"))) {
            for (Path entry : entries.skip(1).toList()) {
                Files.copy(entry, unpacked.resolve(entry.toString().substring(1)));
            }
        }
        assertContains(new LoadingJvm(folder.getRoot()).withClassPath(unpacked).probe(), LoadingProbe.WORKS);
    }

    private static void assertTwoLoadersWork(LoadingJvm jvm) throws Exception {
        // With these options the JVM starts no thread of its own later, so any new thread is Jeval's.
        jvm.with("-XX:+UseSerialGC", "-XX:-UseDynamicNumberOfCompilerThreads").withClassPath();
        String results = " gives [42.0, " + Math.sqrt(2) + ", " + Math.sqrt(2) + "]";
        assertContains(jvm.start(LoadingClassLoadersProbe.class, LoadingJvm.JAR.toString()).output(),
                "loader 0" + results, "loader 1" + results, "left over: []");
    }
}
