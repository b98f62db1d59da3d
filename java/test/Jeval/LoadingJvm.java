package Jeval;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import java.util.zip.ZipFile;

/** A child JVM with a temporary folder and a home folder of its own, for the tests of loading. */
final class LoadingJvm {
    static final Path JAR = Path.of(System.getProperty("jeval.jar")).toAbsolutePath();
    static final boolean IS_UNDER_QEMU = System.getProperty("jeval.qemu.launcher") != null;

    /** A JVM under QEMU names a script, which starts QEMU again. */
    private static final String LAUNCHER = System.getProperty("jeval.qemu.launcher",
            Path.of(System.getProperty("java.home"), "bin", "java").toString());
    private static final int TIMEOUT_SECONDS = IS_UNDER_QEMU ? 300 : 120;

    final Path temporary;
    final Path home;
    private final Path root;
    private final List<String> command = new ArrayList<>();
    private List<Path> classPath = List.of(JAR);

    LoadingJvm(File folder) throws IOException {
        root = folder.toPath().toRealPath();
        temporary = Files.createTempDirectory(root, "tmp ");
        home = Files.createTempDirectory(root, "home ");
        command.add(LAUNCHER);
        with("-XX:TieredStopAtLevel=1", "-Djava.io.tmpdir=" + temporary, "-Duser.home=" + home);
    }

    LoadingJvm with(String... options) {
        command.addAll(List.of(options));
        return this;
    }

    /** Puts these on the class path in place of the jar. */
    LoadingJvm withClassPath(Path... entries) {
        classPath = List.of(entries);
        return this;
    }

    /** Starts the JVM through another command. */
    LoadingJvm under(List<String> wrapper) {
        command.addAll(0, wrapper);
        return this;
    }

    Running start(Class<?> main, String... arguments) throws IOException, URISyntaxException {
        StringBuilder path = new StringBuilder();
        classPath.forEach(entry -> path.append(entry).append(File.pathSeparator));
        path.append(Path.of(main.getProtectionDomain().getCodeSource().getLocation().toURI()));
        List<String> line = new ArrayList<>(command);
        line.addAll(List.of("-cp", path.toString(), main.getName()));
        line.addAll(List.of(arguments));
        return launch(line);
    }

    /** Runs a single source file, which unlike the test classes is outside the package Jeval. */
    String runSource(Path source, String... arguments) throws IOException, InterruptedException {
        List<String> line = new ArrayList<>(command);
        line.add(source.toString());
        line.addAll(List.of(arguments));
        return launch(line).output();
    }

    /** Runs {@link LoadingProbe} and returns what it printed. */
    String probe() throws Exception {
        return start(LoadingProbe.class).output();
    }

    private Running launch(List<String> line) throws IOException {
        Path log = Files.createTempFile(root, "output", ".txt");
        ProcessBuilder builder = new ProcessBuilder(line).directory(home.toFile());
        return new Running(builder.redirectErrorStream(true).redirectOutput(log.toFile()).start(), log);
    }

    static Path extractLibrary(Path folder) throws IOException {
        Path library = folder.resolve(NativePlatform.LIBRARY_FILE);
        try (ZipFile jar = new ZipFile(JAR.toFile());
                InputStream bytes = jar.getInputStream(jar.getEntry(BundledLibrary.ENTRY))) {
            Files.copy(bytes, library);
        }
        return library;
    }

    static List<Path> contentsOf(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.sorted().toList();
        }
    }

    static void assertContains(String output, String... parts) {
        for (String part : parts) {
            assertTrue("expected \"" + part + "\" in:\n" + output, output.contains(part));
        }
    }

    record Running(Process process, Path log) {
        /** Waits for the JVM to end well, and returns what it printed. */
        String output() throws IOException, InterruptedException {
            boolean ended = process.waitFor(TIMEOUT_SECONDS, TimeUnit.SECONDS);
            process.destroyForcibly();
            String output = new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
            assertTrue("the JVM hangs:\n" + output, ended);
            assertEquals(output, 0, process.exitValue());
            return output;
        }
    }
}
