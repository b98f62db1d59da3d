package bench;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** A JDK to measure on. */
record Jvm(int version, String launcher) {
    static final String NATIVE_ACCESS = "--enable-native-access=ALL-UNNAMED";

    /** Runs a class in a new JVM and returns what it printed. */
    String run(List<String> options, String classPath, Class<?> main, String... arguments)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(launcher, "-cp", classPath));
        command.addAll(options);
        command.add(main.getName());
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        if (process.waitFor() != 0) {
            throw new IOException(main.getSimpleName() + " failed:\n" + output);
        }
        return output;
    }

    /** Runs a probe that ends by printing a number, and returns that. */
    double probe(List<String> options, Class<?> main) throws IOException, InterruptedException {
        return Double.parseDouble(lastLineOf(options, main));
    }

    String lastLineOf(List<String> options, Class<?> main) throws IOException, InterruptedException {
        List<String> allOptions = new ArrayList<>(options);
        allOptions.add(NATIVE_ACCESS);
        String output = run(allOptions, System.getProperty("java.class.path"), main);
        return output.substring(output.lastIndexOf('\n') + 1);
    }
}
