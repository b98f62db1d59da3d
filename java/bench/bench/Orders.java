package bench;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;

/** Seeded data for the rules. Its classes are public, as the peers need that. */
public final class Orders {
    static final int COUNT = 1_024;
    private static final int ITEMS = 10;

    private Orders() {}

    public record Order(String country, String tier, double price, int qty) {}

    /** A bean, as Aviator does not read records. */
    public static final class Item {
        private final double price;
        private final int qty;

        Item(double price, int qty) {
            this.price = price;
            this.qty = qty;
        }

        public double getPrice() {
            return price;
        }

        public int getQty() {
            return qty;
        }
    }

    static List<Order> records() {
        return make(random -> new Order(pick(random, "DE", "FR", "US", "JP"), pick(random, "none", "silver", "gold"),
                price(random), 1 + random.nextInt(9)));
    }

    static List<Map<String, Object>> maps() {
        List<Map<String, Object>> maps = new ArrayList<>();
        for (Order order : records()) {
            maps.add(new HashMap<>(Map.of(
                    "country", order.country(), "tier", order.tier(), "price", order.price(), "qty", order.qty())));
        }
        return maps;
    }

    /** Every name passes the rule's first test, so that the sum always runs. */
    static List<Map<String, Object>> baskets() {
        return make(random -> {
            List<Item> items = new ArrayList<>();
            while (items.size() < ITEMS) {
                items.add(new Item(price(random), 1 + random.nextInt(3)));
            }
            return new HashMap<>(Map.of("customer", pick(random, "Ada", "alan", "Augusta"), "items", items));
        });
    }

    static List<Map<String, Object>> sales() {
        return make(random -> new HashMap<>(Map.of("price", BigDecimal.valueOf(100 + random.nextInt(9_900), 2),
                "qty", BigDecimal.valueOf(1 + random.nextInt(9)),
                "discount", BigDecimal.valueOf(random.nextInt(30), 2))));
    }

    private static <T> List<T> make(Function<Random, T> one) {
        Random random = new Random(1);
        List<T> all = new ArrayList<>();
        while (all.size() < COUNT) {
            all.add(one.apply(random));
        }
        return all;
    }

    /** A new string, as data that was read from somewhere never is the literal that it is compared with. */
    private static String pick(Random random, String... texts) {
        return new String(texts[random.nextInt(texts.length)].toCharArray());
    }

    private static double price(Random random) {
        return (100 + random.nextInt(4_900)) / 100.0;
    }
}
