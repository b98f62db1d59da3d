package bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Writes results as a Markdown table. */
final class Table {
    private Table() {}

    static String of(List<Result> results) throws IOException {
        StringBuilder table = new StringBuilder("Measured on " + machine() + ".\n\n")
                .append("| Work | JDK | Figures | Unit | Ratio or value | Target | |\n")
                .append("|---|---|---|---|---|---|---|\n");
        for (Result result : results) {
            Row row = result.row();
            table.append("| ").append(String.join(" | ", titleOf(row), "" + result.jvm().version(),
                    result.describeFigures(), row.unit(), Result.format(result.value()), row.target().toString(),
                    result.verdict())).append(" |\n");
        }
        return table.toString();
    }

    static String titleOf(Row row) {
        return row.title().replace("*", "\\*");
    }

    private static String machine() throws IOException {
        Path cpuInfo = Path.of("/proc/cpuinfo");
        List<String> lines = Files.exists(cpuInfo) ? Files.readAllLines(cpuInfo) : List.of();
        String processor = lines.stream().filter(line -> line.startsWith("model name")).findFirst()
                .map(line -> line.substring(line.indexOf(':') + 1).strip()).orElse(System.getProperty("os.arch"));
        return processor + ", " + Runtime.getRuntime().availableProcessors() + " logical cores, "
                + System.getProperty("os.name");
    }
}
