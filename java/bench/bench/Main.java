package bench;

import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Runs the benchmark from the project's root, and writes a table and charts to build/bench.
 *
 * <p>Arguments: a regular expression that picks rows by id, then {@code version=launcher} for each JDK. By default,
 * all rows on this JDK. {@code -Dbench.docs=true} also updates the docs.
 */
public final class Main {
    private static final Path REPORTS = Path.of("build/bench");
    private static final PrintStream OUT = new PrintStream(System.out, true, StandardCharsets.UTF_8);

    private Main() {}

    public static void main(String[] args) throws Exception {
        if (!Files.exists(CorpusCase.FILE)) {
            OUT.println("There is no " + CorpusCase.FILE + ", so the rows over the corpus are left out.");
        }
        Pattern wanted = Pattern.compile(args.length == 0 ? "" : args[0]);
        List<Row> rows = Row.ALL.stream().filter(row -> wanted.matcher(row.id()).find()).toList();
        if (rows.isEmpty()) {
            OUT.println("No row matches " + wanted + ". The rows are " + Row.ALL.stream().map(Row::id).toList());
            System.exit(2);
        }

        List<Jvm> jvms = jvmsIn(args);
        List<Result> results = new ArrayList<>();
        boolean hasFailed = false;
        for (Row row : rows) {
            for (Jvm jvm : jvms.stream().filter(row::runsOn).toList()) {
                try {
                    results.add(measure(row, jvm));
                } catch (Exception failure) {
                    OUT.println(row.id() + " on JDK " + jvm.version() + " FAILED");
                    failure.printStackTrace(OUT);
                    hasFailed = true;
                }
            }
        }
        report(results, jvms);
        if (Boolean.getBoolean("bench.docs")) {
            Docs.update(results);
        }
        System.exit(hasFailed ? 1 : 0);
    }

    private static List<Jvm> jvmsIn(String[] args) {
        List<Jvm> jvms = new ArrayList<>();
        for (int i = 1; i < args.length; i++) {
            String[] versionAndLauncher = args[i].split("=", 2);
            jvms.add(new Jvm(Integer.parseInt(versionAndLauncher[0]), versionAndLauncher[1]));
        }
        String ownLauncher = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        return jvms.isEmpty() ? List.of(new Jvm(Runtime.version().feature(), ownLauncher)) : jvms;
    }

    private static Result measure(Row row, Jvm jvm) throws Exception {
        Map<String, Double> figures = new LinkedHashMap<>();
        for (Measurement measurement : row.measurements()) {
            figures.putAll(measurement.take(jvm));
        }
        Result result = new Result(row, jvm, figures);
        OUT.println(row.id() + " on JDK " + jvm.version() + ": " + result.describeFigures() + " " + row.unit());
        return result;
    }

    private static void report(List<Result> results, List<Jvm> jvms) throws Exception {
        Files.createDirectories(REPORTS);
        for (Jvm jvm : jvms) {
            Files.writeString(REPORTS.resolve("chart-jdk" + jvm.version() + ".svg"), Chart.of(jvm, results, 2));
        }
        String table = Table.of(results);
        Files.writeString(REPORTS.resolve("results.md"), table);
        OUT.print("\nThe table and charts are in " + REPORTS + ". " + table);
    }
}
