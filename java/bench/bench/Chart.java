package bench;

import static bench.Row.EXP4J;
import static bench.Row.JAVA;
import static bench.Row.JEVAL;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Draws one JDK's comparisons with hand-written Java and other libraries as an SVG bar chart. */
final class Chart {
    private static final int MARGIN = 16;
    private static final int PANEL_WIDTH = 440;
    private static final int LABEL_WIDTH = 66;
    private static final int LONGEST_BAR = 290;
    private static final int LINE = 18;

    /** A bar longer than this many times Jeval's is cut off, or the bars that matter would be slivers. */
    private static final double SCALE_LIMIT = 50;

    private final StringBuilder shapes = new StringBuilder();

    private Chart() {}

    static String of(Jvm jvm, List<Result> results, int columns) {
        Chart chart = new Chart();
        chart.text(MARGIN, MARGIN + 12, "font-size='15' font-weight='bold'", "Time on JDK " + jvm.version()
                + ": shorter is better");
        List<Integer> bottoms = new ArrayList<>(Collections.nCopies(columns, MARGIN + 2 * LINE));
        for (Result result : results) {
            if (result.jvm().equals(jvm) && comparesTimes(result)) {
                int column = bottoms.indexOf(Collections.min(bottoms));
                bottoms.set(column, chart.panel(result, MARGIN + column * PANEL_WIDTH, bottoms.get(column)));
            }
        }
        return String.format(Locale.ROOT, """
                <svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif' font-size='12'>
                <rect width='100%%' height='100%%' fill='white'/>
                %s</svg>
                """, 2 * MARGIN + columns * PANEL_WIDTH, Collections.max(bottoms), chart.shapes);
    }

    private static boolean comparesTimes(Result result) {
        Map<String, Double> figures = result.figures();
        return result.row().unit().startsWith("ns") && (figures.containsKey(JAVA) || figures.containsKey(EXP4J));
    }

    /** Returns where the next panel may start. */
    private int panel(Result result, int left, int top) {
        text(left, top + 12, "font-weight='bold'", result.row().title());
        double limit = SCALE_LIMIT * result.figures().get(JEVAL);
        double scale = Math.min(limit, Collections.max(result.figures().values()));
        int y = top + LINE;
        for (Map.Entry<String, Double> figure : result.figures().entrySet()) {
            boolean isCut = figure.getValue() > scale;
            int length = (int) Math.max(1, LONGEST_BAR * Math.min(1, figure.getValue() / scale));
            String colour = figure.getKey().equals(JEVAL) ? "#d9480f" : isCut ? "#dee2e6" : "#868e96";
            text(left, y + 12, "", figure.getKey());
            shapes.append(String.format(Locale.ROOT, "<rect x='%d' y='%d' width='%d' height='14' fill='%s'/>\n",
                    left + LABEL_WIDTH, y + 1, length, colour));
            if (isCut) {
                text(left + LABEL_WIDTH + length - 4, y + 12, "text-anchor='end' font-size='10'", "off the scale");
            }
            text(left + LABEL_WIDTH + length + 5, y + 12, "", Result.format(figure.getValue()) + " ns");
            y += LINE;
        }
        return y + LINE;
    }

    private void text(int x, int y, String attributes, String content) {
        shapes.append(String.format(Locale.ROOT, "<text x='%d' y='%d' %s>%s</text>\n", x, y, attributes,
                content.replace("&", "&amp;").replace("<", "&lt;")));
    }
}
