package bench;

import static bench.Row.JAVA;
import static bench.Row.JEVAL;

import Jeval.Compiler;
import Jeval.Expression;
import Jeval.Jeval2;
import bench.Orders.Item;
import bench.Orders.Order;
import bench.Target.Bound;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Business rules on the caller's own data, beside hand-written Java and other expression languages. */
final class RuleRows {
    private static final String SPEL = "SpEL";
    private static final String AVIATOR = "Aviator";
    private static final String JEXL = "JEXL";
    private static final String EVALEX = "EvalEx";
    private static final String UNIT = "ns a run";

    private static final String RULE = variant(100, 0.9);
    private static final int VARIANTS = 20;

    private static final String ON_ITEMS = "startsWith(upper(customer), 'A') && sum(i in items, i.price * i.qty) > 500";
    private static final String ON_ITEMS_AVIATOR = """
            if (!string.startsWith(upper(customer), 'A')) { return false; }
            let total = 0.0;
            for i in items { total = total + i.price * i.qty; }
            return total > 500;""";
    private static final String ON_ITEMS_JEXL = """
            if (!customer.toUpperCase().startsWith('A')) { return false; }
            var total = 0.0;
            for (var i : items) { total = total + i.price * i.qty; }
            return total > 500;""";

    private static final String MONEY = "round(price * qty * if(qty > 3, 1 - discount, 1) * 1.19, 2)";
    private static final BigDecimal GROSS = new BigDecimal("1.19");
    private static final BigDecimal THREE = BigDecimal.valueOf(3);

    private RuleRows() {}

    private static String variant(int least, double factor) {
        return "(country == 'DE' || country == 'FR') && tier != 'none' && price*qty > " + least + " ? price*qty*"
                + factor + " : price*qty";
    }

    static List<Row> all() {
        Target fasterPeer = new Target("Jeval / the faster peer",
                figures -> figures.get(JEVAL) / Math.min(figures.get(AVIATOR), figures.get(JEXL)), Bound.AT_MOST, 1);
        return List.of(
                new Row("rule-records", "The pricing rule on records", UNIT, Target.timeAtMost(1.5, JAVA),
                        onRecords(JEVAL, () -> Expression.parse(RULE)::evaluate),
                        onRecords(JAVA, () -> RuleRows::byHand)),
                new Row("rule-spel", "The pricing rule on records, beside compiled SpEL", UNIT,
                        Target.timeAtMost(1, SPEL),
                        onRecords(JEVAL, () -> Expression.parse(RULE)::evaluate),
                        onRecords(SPEL, () -> RulePeers.spel(RULE.replace("> 100", "> 100.0")))),
                new Row("rule-allocation", "The pricing rule on records, allocation", "bytes a run",
                        new Target(JEVAL, figures -> figures.get(JEVAL), Bound.UNDER, 0.1),
                        onRecords(JEVAL, () -> Expression.parse(RULE)::evaluate).countingBytes()),
                new Row("rule-maps", "The pricing rule on HashMaps", UNIT, Target.timeAtMost(1.5, JAVA),
                        onMaps(JEVAL, () -> Expression.parse(RULE)::evaluate),
                        onMaps(JAVA, () -> map -> byHand(map, 100, 0.9)),
                        onMaps(AVIATOR, () -> RulePeers.aviator(RULE)), onMaps(JEXL, () -> RulePeers.jexl(RULE))),
                new Row("rule-twenty", "Twenty such rules taking turns", UNIT, Target.speedAtLeast(3, AVIATOR),
                        inTurns(JEVAL, source -> Expression.parse(source)::evaluate),
                        inTurns(AVIATOR, RulePeers::aviator)),
                new Row("rule-text", "Jeval2.value(text, map), with one text", UNIT, Target.timeAtMost(1, AVIATOR),
                        onMaps(JEVAL, () -> map -> (Double) Jeval2.value(RULE, map)),
                        onMaps(AVIATOR, () -> RulePeers.aviatorCached(RULE))),
                new Row("rule-items", "A sum over ten items, and two text functions", UNIT, fasterPeer,
                        onBaskets(JEVAL, () -> Expression.parse(ON_ITEMS)::evaluate),
                        onBaskets(JAVA, () -> RuleRows::isLarge),
                        onBaskets(AVIATOR, () -> RulePeers.aviator(ON_ITEMS_AVIATOR)),
                        onBaskets(JEXL, () -> RulePeers.jexl(ON_ITEMS_JEXL))),
                new Row("rule-decimal", "A price in decimals, on a HashMap", UNIT, Target.speedAtLeast(4, EVALEX),
                        onSales(JEVAL, RuleRows::decimalRule), onSales(JAVA, () -> RuleRows::priceByHand),
                        onSales(EVALEX, () -> RulePeers.evalEx(MONEY))));
    }

    private static double byHand(Order order) {
        double total = order.price() * order.qty();
        boolean isNear = "DE".equals(order.country()) || "FR".equals(order.country());
        return isNear && !"none".equals(order.tier()) && total > 100 ? total * 0.9 : total;
    }

    private static double byHand(Map<String, Object> order, int least, double factor) {
        double total = ((Number) order.get("price")).doubleValue() * ((Number) order.get("qty")).doubleValue();
        Object country = order.get("country");
        boolean isNear = "DE".equals(country) || "FR".equals(country);
        return isNear && !"none".equals(order.get("tier")) && total > least ? total * factor : total;
    }

    private static double isLarge(Map<String, Object> basket) {
        if (!((String) basket.get("customer")).toUpperCase(Locale.ROOT).startsWith("A")) {
            return 0;
        }
        double total = 0;
        for (Object item : (List<?>) basket.get("items")) {
            total += ((Item) item).getPrice() * ((Item) item).getQty();
        }
        return total > 500 ? 1 : 0;
    }

    private static Function<Map<String, Object>, BigDecimal> decimalRule() {
        Expression rule = Compiler.decimal().parse(MONEY);
        return sale -> (BigDecimal) rule.value(sale);
    }

    private static BigDecimal priceByHand(Map<String, Object> sale) {
        BigDecimal qty = (BigDecimal) sale.get("qty");
        BigDecimal net = ((BigDecimal) sale.get("price")).multiply(qty);
        if (qty.compareTo(THREE) > 0) {
            net = net.multiply(BigDecimal.ONE.subtract((BigDecimal) sale.get("discount")));
        }
        return net.multiply(GROSS).setScale(2, RoundingMode.HALF_UP);
    }

    private static Timed onRecords(String label, Supplier<ToDoubleFunction<Order>> rule) {
        return over(label, Orders::records, RuleRows::byHand, rule);
    }

    private static Timed onMaps(String label, Supplier<ToDoubleFunction<Map<String, Object>>> rule) {
        return over(label, Orders::maps, map -> byHand(map, 100, 0.9), rule);
    }

    private static Timed onBaskets(String label, Supplier<ToDoubleFunction<Map<String, Object>>> rule) {
        return over(label, Orders::baskets, RuleRows::isLarge, rule);
    }

    /** Cents are summed, as turning a result into a double would take longer than computing it by hand. */
    private static Timed onSales(String label, Supplier<Function<Map<String, Object>, BigDecimal>> rule) {
        return over(label, Orders::sales, sale -> cents(priceByHand(sale)), () -> {
            Function<Map<String, Object>, BigDecimal> price = rule.get();
            return sale -> cents(price.apply(sale));
        });
    }

    private static double cents(BigDecimal price) {
        return price.movePointRight(2).longValue();
    }

    /** Each order goes through all the rules, so the call is as polymorphic as in a rule engine. */
    private static Timed inTurns(String label, Function<String, ToDoubleFunction<Map<String, Object>>> compile) {
        return new Timed(label, Orders.COUNT * VARIANTS, () -> {
            List<ToDoubleFunction<Map<String, Object>>> rules = new ArrayList<>();
            List<ToDoubleFunction<Map<String, Object>>> references = new ArrayList<>();
            IntStream.range(0, VARIANTS).forEach(index -> {
                rules.add(compile.apply(variant(50 + 10 * index, (70 + index) / 100.0)));
                references.add(map -> byHand(map, 50 + 10 * index, (70 + index) / 100.0));
            });
            List<Map<String, Object>> orders = Orders.maps();
            return Workload.agreeing(() -> sumInTurns(orders, references), 1e-12, () -> sumInTurns(orders, rules));
        });
    }

    private static <T> double sumInTurns(List<T> data, List<ToDoubleFunction<T>> rules) {
        double sum = 0;
        for (T each : data) {
            for (ToDoubleFunction<T> rule : rules) {
                sum += rule.applyAsDouble(each);
            }
        }
        return sum;
    }

    private static <T> Timed over(String label, Supplier<List<T>> make, ToDoubleFunction<T> reference,
            Supplier<ToDoubleFunction<T>> compile) {
        return new Timed(label, Orders.COUNT, () -> {
            List<T> data = make.get();
            ToDoubleFunction<T> rule = compile.get();
            return Workload.agreeing(() -> sum(data, reference), 1e-12, () -> sum(data, rule));
        });
    }

    private static <T> double sum(List<T> data, ToDoubleFunction<T> rule) {
        double sum = 0;
        for (int index = 0; index < data.size(); index++) {
            sum += rule.applyAsDouble(data.get(index));
        }
        return sum;
    }
}
