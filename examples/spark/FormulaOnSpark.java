import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import Jeval.Expression;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF0;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.expressions.UserDefinedFunction;
import org.apache.spark.sql.types.DataTypes;

/** Applies a formula to a DataFrame as a UDF, and compares the bits with a local run. Then it runs a rule. */
public final class FormulaOnSpark {
    private static final String FORMULA = "sin(x)*exp(-x/500)+ln(x)";
    private static final int ROWS = 500_000;
    private static final int PARTITIONS = 8;

    private FormulaOnSpark() {}

    public static void main(String[] args) {
        // The operator is serializable, so Spark sends it to the executors, where the jar loads its own library.
        DoubleUnaryOperator formula = Expression.parse(FORMULA).toUnaryOperator("x");
        UserDefinedFunction apply = udf((UDF1<Double, Double>) formula::applyAsDouble, DataTypes.DoubleType);
        UserDefinedFunction process = udf((UDF0<Long>) () -> ProcessHandle.current().pid(), DataTypes.LongType);

        SparkSession spark = SparkSession.builder().appName("Jeval").getOrCreate();
        try {
            List<Row> rows = spark.range(1, ROWS + 1, 1, PARTITIONS)
                    .select(col("id").cast(DataTypes.DoubleType).as("x"))
                    .select(col("x"), apply.apply(col("x")), process.asNondeterministic().apply())
                    .collectAsList();
            compareWithLocalRun(rows, formula);
            RuleOnSpark.run(spark);
        } finally {
            spark.stop();
        }
    }

    private static void compareWithLocalRun(List<Row> rows, DoubleUnaryOperator formula) {
        if (rows.size() != ROWS) {
            throw new IllegalStateException("Spark returned " + rows.size() + " rows, not " + ROWS);
        }
        for (Row row : rows) {
            double local = formula.applyAsDouble(row.getDouble(0));
            if (Double.doubleToLongBits(local) != Double.doubleToLongBits(row.getDouble(1))) {
                throw new IllegalStateException("Spark gives " + row + ", a local run " + local);
            }
        }
        Set<Long> processes = rows.stream().map(row -> row.getLong(2)).collect(Collectors.toSet());
        if (processes.contains(ProcessHandle.current().pid())) {
            throw new IllegalStateException("The formula ran in the driver, not in an executor's JVM");
        }
        System.out.println(ROWS + " rows of " + FORMULA + " from " + processes.size()
                + " executor JVMs have the bits of a local run.");
    }
}
