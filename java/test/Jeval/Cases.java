package Jeval;

import static org.junit.Assert.assertNotNull;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the tests share: case files, and ways to pick an engine. */
final class Cases {
    static final int SMALL_STACK = 256 << 10;

    private static final Pattern READ = Pattern.compile("\\.init(?:Var|Value) (\\S+)");
    private static final Gson JSON = new GsonBuilder().serializeNulls().serializeSpecialFloatingPointValues().create();

    private Cases() {}

    /** The tab-separated fields of each line that is no heading. */
    static List<String[]> rows(Path fileOrFolder) {
        try (Stream<Path> files = Files.walk(fileOrFolder, 1)) {
            List<String[]> rows = new ArrayList<>();
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                Files.readAllLines(file).stream()
                        .filter(line -> !line.isEmpty() && !line.startsWith("##"))
                        .forEach(line -> rows.add(line.split("\t", -1)));
            }
            return rows;
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    static Map<String, Double> variables(String field) {
        Map<String, Double> variables = new LinkedHashMap<>();
        for (String pair : field.isEmpty() ? new String[0] : field.split(" ")) {
            variables.put(pair.split("=")[0], Double.parseDouble(pair.split("=")[1]));
        }
        return variables;
    }

    static String unescape(String field) {
        return Pattern.compile("\\\\(u.{4}|.)").matcher(field).replaceAll(escape -> Matcher.quoteReplacement(
                escape.group(1).length() == 1 ? escape.group().translateEscapes()
                        : Character.toString(Integer.parseInt(escape.group(1).substring(1), 16))));
    }

    static VM vmWith(Map<String, Double> variables) {
        VM vm = new VM();
        variables.forEach(vm::setVar);
        return vm;
    }

    static Command[] compile(String source) {
        return new Compiler().compiler(source);
    }

    /** Makes the next run of these commands a kernel's, and fails if they cannot have one. */
    static Command[] onKernel(Command[] codes) {
        assertNotNull("a kernel for\n" + Jeval2.encode(codes), kernelOf(codes));
        return codes;
    }

    /** The kernel of these commands for a VM in which all that they read is a number, or null. */
    static Kernel kernelOf(Command[] codes) {
        VM vm = new VM();
        READ.matcher(Jeval2.encode(codes)).results().forEach(read -> vm.setVar(read.group(1), 1));
        return vm.kernelFor(heated(codes));
    }

    static Program heated(Command[] codes) {
        Program program = Program.of(codes);
        program.warm(Long.MAX_VALUE);
        return program;
    }

    /** The value, whose text tells all bits apart but a NaN's, or the kind of error as a case file spells it. */
    static String outcome(DoubleSupplier run) {
        return spelled(run::getAsDouble);
    }

    /** As {@link #outcome}, with a value of any kind as JSON. */
    static String spelled(Supplier<Object> run) {
        try {
            return JSON.toJson(run.get());
        } catch (JevalException error) {
            return "!" + error.kind().name().toLowerCase(Locale.ROOT);
        }
    }

    /** Runs on a new thread with a small stack, where {@link Jeval2} starts afresh. */
    static <T> T onNewThread(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        new Thread(null, task, "small stack", SMALL_STACK).start();
        try {
            return task.get();
        } catch (InterruptedException | ExecutionException failed) {
            throw new AssertionError(failed);
        }
    }
}
