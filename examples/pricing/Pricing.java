import Jeval.Compiler;
import Jeval.Expression;
import Jeval.JevalException;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Prices orders by the discount rules in a file, each a line {@code Label: formula} that gives an amount. */
public final class Pricing {
    private static final Set<String> FIELDS = Set.of("customer", "items", "coupon", "total");

    enum Tier { BASIC, GOLD }

    record Customer(String name, String country, Tier tier) {}

    record Item(String sku, BigDecimal price, int qty) {}

    record Order(Customer customer, List<Item> items, String coupon, BigDecimal total) {
        static Order of(Customer customer, String coupon, Item... items) {
            BigDecimal total = BigDecimal.ZERO;
            for (Item item : items) {
                total = total.add(item.price().multiply(BigDecimal.valueOf(item.qty())));
            }
            return new Order(customer, List.of(items), coupon, total);
        }
    }

    private final Map<String, Expression> discounts = new LinkedHashMap<>();

    /** Checks each rule now, so that a mistake is shown to its author and not met by a customer. */
    private Pricing(List<String> lines) {
        Compiler money = Compiler.decimal();
        for (String line : lines.stream().filter(line -> !line.isBlank()).toList()) {
            String[] labelAndFormula = line.split(":", 2);
            if (labelAndFormula.length < 2) {
                throw new IllegalArgumentException("this rule has no label: " + line);
            }
            Expression rule = money.parse(labelAndFormula[1].strip());
            List<JevalException> mistakes = rule.check(FIELDS);
            if (!mistakes.isEmpty()) {
                throw mistakes.get(0);
            }
            discounts.put(labelAndFormula[0], rule);
        }
    }

    private String receipt(Order order) {
        StringBuilder receipt = new StringBuilder(order.customer().name() + ": " + order.total());
        BigDecimal due = order.total();
        for (Map.Entry<String, Expression> discount : discounts.entrySet()) {
            if (discount.getValue().value(order) instanceof BigDecimal exact && exact.signum() > 0) {
                BigDecimal amount = exact.min(due).setScale(2, RoundingMode.HALF_UP);
                receipt.append(" - ").append(amount).append(" (").append(discount.getKey()).append(')');
                due = due.subtract(amount);
            }
        }
        return receipt + " = " + due;
    }

    public static void main(String[] args) throws IOException {
        Item pens = new Item("pen", new BigDecimal("2.50"), 12);
        Item lamp = new Item("lamp", new BigDecimal("49.95"), 1);
        try {
            Pricing pricing = new Pricing(Files.readAllLines(Path.of(args[0])));
            System.out.println(pricing.receipt(Order.of(new Customer("Shop 1", "DE", Tier.GOLD), null, pens, lamp)));
            System.out.println(pricing.receipt(Order.of(new Customer("Shop 2", "US", Tier.GOLD), "welcome", lamp)));
        } catch (JevalException | IllegalArgumentException mistake) {
            System.out.println(mistake.getMessage());
            System.exit(1);
        }
    }
}
