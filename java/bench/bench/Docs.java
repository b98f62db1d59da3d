package bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Writes results into the table of docs/performance.md. A row or a JDK that did not run keeps its figures. */
final class Docs {
    private static final Path PAGE = Path.of("docs/performance.md");
    private static final Path CHART = Path.of("docs/images/speed.svg");
    private static final String HEADING = "| Work | Unit | JDK 17 | JDK 25 |";
    private static final int HEADING_LINES = 2;
    private static final List<Integer> JDKS = List.of(17, 25);
    private static final int FIRST_JDK_COLUMN = 2;
    private static final String NOT_MEASURED = "–";

    private Docs() {}

    static void update(List<Result> results) throws IOException {
        List<String> page = new ArrayList<>(Files.readAllLines(PAGE));
        if (!page.contains(HEADING)) {
            throw new IOException(PAGE + " has no table that starts with " + HEADING);
        }
        int start = page.indexOf(HEADING) + HEADING_LINES;
        Map<String, String[]> cellsByTitle = new HashMap<>();
        while (start < page.size() && page.get(start).startsWith("|")) {
            String line = page.remove(start);
            String[] cells = line.substring("| ".length(), line.length() - " |".length()).split(" \\| ");
            cellsByTitle.put(cells[0], cells);
        }
        for (Result result : results) {
            String title = Table.titleOf(result.row());
            cellsByTitle.putIfAbsent(title, new String[] {title, result.row().unit(), NOT_MEASURED, NOT_MEASURED});
            if (JDKS.contains(result.jvm().version())) {
                int column = FIRST_JDK_COLUMN + JDKS.indexOf(result.jvm().version());
                cellsByTitle.get(title)[column] = result.describeFigures();
            }
        }
        page.addAll(start, Row.ALL.stream().map(Table::titleOf).filter(cellsByTitle::containsKey)
                .map(title -> "| " + String.join(" | ", cellsByTitle.get(title)) + " |").toList());
        Files.writeString(PAGE, String.join("\n", page) + "\n");
        updateChart(results);
    }

    /** Only a run of every row replaces the chart. */
    private static void updateChart(List<Result> results) throws IOException {
        List<Result> charted = results.stream().filter(result -> result.jvm().version() == JDKS.get(0)).toList();
        if (!charted.isEmpty()) {
            Jvm jvm = charted.get(0).jvm();
            if (charted.size() == Row.ALL.stream().filter(row -> row.runsOn(jvm)).count()) {
                Files.writeString(CHART, Chart.of(jvm, charted));
            }
        }
    }
}
