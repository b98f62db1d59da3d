import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.udf;

import Jeval.Expression;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;

/** Applies a rule to a DataFrame that has text and null columns, and compares it with the same rule in SQL. */
final class RuleOnSpark {
    private static final String RULE = "country in ['DE', 'FR'] and tier != null ? (price ?? 5) * qty * 0.9 : qty";
    private static final String SQL =
            "if(country in ('DE', 'FR') and tier is not null, coalesce(price, 5) * qty * 0.9D, qty)";
    private static final int ROWS = 100_000;

    private RuleOnSpark() {}

    /** A column of the rule's results. Spark sends the expression to the executors, and only the columns it names. */
    static Column apply(Expression rule) {
        String[] names = rule.variables().toArray(String[]::new);
        UDF1<Row, Double> onRow = row -> {
            Map<String, Object> data = new HashMap<>();
            for (int index = 0; index < names.length; index++) {
                data.put(names[index], row.get(index));
            }
            return rule.evaluate(data);
        };
        Column[] columns = rule.variables().stream().map(name -> col(name)).toArray(Column[]::new);
        return udf(onRow, DataTypes.DoubleType).apply(struct(columns));
    }

    static void run(SparkSession spark) {
        Dataset<Row> orders = spark.range(ROWS).selectExpr("array('DE', 'US', null, 'FR')[id % 4] as country",
                "if(id % 3 = 0, null, 'gold') as tier", "if(id % 5 = 0, null, id / 8) as price",
                "int(id % 7) as qty");
        long agreeing = orders.where(apply(Expression.parse(RULE)).equalTo(expr(SQL))).count();
        if (agreeing != ROWS) {
            throw new IllegalStateException("The rule agrees with SQL on " + agreeing + " of " + ROWS + " rows");
        }
        System.out.println(ROWS + " rows of " + RULE + " agree with Spark's SQL.");
    }
}
