package bench;

import java.util.List;
import java.util.stream.Stream;

/** One line of the report: some work, done by Jeval and its peers, and the target that Jeval is held to. */
record Row(String id, String title, String unit, Target target, List<Measurement> measurements) {
    static final String JEVAL = "Jeval";
    static final String JAVA = "Java";
    static final String EXP4J = "exp4j";
    static final String JANINO = "Janino";

    static final List<Row> ALL = Stream.of(LoopRows.all(), LongSumRows.all(), NewJvmRows.all(), MemoryRows.all(),
            CorpusRows.all(), ColumnRows.all(), FunctionRows.all(), ScriptRows.all(), RuleRows.all())
            .flatMap(List::stream).toList();

    Row(String id, String title, String unit, Target target, Measurement... measurements) {
        this(id, title, unit, target, List.of(measurements));
    }

    boolean runsOn(Jvm jvm) {
        return measurements.stream().allMatch(measurement -> jvm.version() >= measurement.oldestJdk());
    }
}
