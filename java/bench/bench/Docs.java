package bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes results into the table of docs/performance.md. A row or a JDK that did not run keeps its figures. */
final class Docs {
    private static final Path PAGE = Path.of("docs/performance.md");
    private static final Path CHART = Path.of("docs/images/speed.svg");
    private static final List<String> CHARTED = List.of("main-loop", "columns-wave", "rule-maps");
    private static final String HEADING = "| Work | Done by | JDK 17 | JDK 25 |";
    private static final int HEADING_LINES = 2;
    private static final List<Integer> JDKS = List.of(17, 25);
    private static final String NOT_MEASURED = "–";

    /** By the work, and then by who does it: a figure for each JDK. */
    private final Map<String, Map<String, String[]>> figures = new HashMap<>();

    private Docs() {}

    static void update(List<Result> results) throws IOException {
        List<String> page = new ArrayList<>(Files.readAllLines(PAGE));
        if (!page.contains(HEADING)) {
            throw new IOException(PAGE + " has no table that starts with " + HEADING);
        }
        int start = page.indexOf(HEADING) + HEADING_LINES;
        int end = start;
        while (end < page.size() && page.get(end).startsWith("|")) {
            end++;
        }
        List<String> table = page.subList(start, end);
        Docs docs = new Docs();
        docs.read(table);
        results.stream().filter(result -> JDKS.contains(result.jvm().version())).forEach(docs::add);
        table.clear();
        table.addAll(docs.lines());
        Files.writeString(PAGE, String.join("\n", page) + "\n");
        updateChart(results);
    }

    /** Only the first line of a work names it. */
    private void read(List<String> table) {
        String work = "";
        for (String line : table) {
            String[] cells = Arrays.stream(line.substring(1).split("\\|")).map(String::strip).toArray(String[]::new);
            work = cells[0].isEmpty() ? work : cells[0];
            System.arraycopy(cells, 2, cellsOf(work, cells[1]), 0, JDKS.size());
        }
    }

    private void add(Result result) {
        int column = JDKS.indexOf(result.jvm().version());
        result.figures().forEach((who, figure) -> cellsOf(workOf(result.row()), who)[column] = Result.format(figure));
    }

    private String[] cellsOf(String work, String who) {
        return figures.computeIfAbsent(work, unused -> new LinkedHashMap<>())
                .computeIfAbsent(who, unused -> new String[] {NOT_MEASURED, NOT_MEASURED});
    }

    private List<String> lines() {
        List<String> lines = new ArrayList<>();
        for (Row row : Row.ALL) {
            String work = workOf(row);
            for (Map.Entry<String, String[]> line : figures.getOrDefault(work, Map.of()).entrySet()) {
                lines.add("| " + String.join(" | ", work, line.getKey(), String.join(" | ", line.getValue())) + " |");
                work = "";
            }
        }
        return lines;
    }

    private static String workOf(Row row) {
        return Table.titleOf(row) + " (" + row.unit() + ")";
    }

    /** Only a run of all the rows that it shows replaces the chart. */
    private static void updateChart(List<Result> results) throws IOException {
        List<Result> charted = results.stream()
                .filter(result -> result.jvm().version() == JDKS.get(0) && CHARTED.contains(result.row().id()))
                .toList();
        if (charted.size() == CHARTED.size()) {
            Files.writeString(CHART, Chart.of(charted.get(0).jvm(), charted, 1));
        }
    }
}
