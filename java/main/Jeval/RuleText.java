package Jeval;

import java.lang.invoke.MethodHandle;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/** A text that runs on data with no compiler or VM, and the cache of the latest ones. It keeps nothing of any data. */
final class RuleText {
    /** The cache has two generations, each of at most so many texts and chars. */
    private static final int MOST_TEXTS = 1_024;
    private static final int MOST_CHARS = 1 << 18;

    /** The arity of a name that is no function, and of a function on values. */
    private static final int NO_FUNCTION = 0;
    private static final int ANY_ARITY = -1;
    private static final Object[] NO_HOSTS = {};

    private static volatile Map<String, RuleText> young = new ConcurrentHashMap<>();
    private static Map<String, RuleText> old = Map.of();
    private static int youngChars;

    private final String source;
    /** The names that stand before a bracket or as a suffix, any of which the data may have a function for. */
    private final String[] called;
    /** For data with no such function, and for the last that had some. Races on these cost only time. */
    private Rule plain;
    private WithFunctions withFunctions;

    /** {@code hosts} has the place in {@link #called} of each of the program's host functions. */
    private record WithFunctions(int[] arities, Rule rule, int[] hosts) {}

    /** A {@code Function} of the data. Only a call shows whether it takes an {@code Object[]}. */
    private record Unchecked(String name, Object function) implements Function<Object[], Object> {
        @Override
        @SuppressWarnings("unchecked")
        public Object apply(Object[] values) {
            try {
                return ((Function<Object[], ?>) function).apply(values);
            } catch (ClassCastException failed) {
                // The message starts with the class of what was cast. Any other cast is the function's own.
                if (!String.valueOf(failed.getMessage()).startsWith("class " + Object[].class.getName() + " ")) {
                    throw failed;
                }
                return new Packer.WrongType("the function `" + name + "` does not take an Object[]; pass a"
                        + " DoubleUnaryOperator, a DoubleBinaryOperator or a Function<Object[], ?>");
            }
        }
    }

    private RuleText(String source) {
        NativeLoader.require();
        this.source = source;
        called = Values.interned(Native.calledNames(source));
    }

    static RuleText of(String source) {
        RuleText known = young.get(Objects.requireNonNull(source, "source"));
        return known != null ? known : admit(source);
    }

    private static RuleText admit(String source) {
        RuleText text = old.get(source);
        if (text == null) {
            text = new RuleText(source);
        }
        if (source.length() <= MOST_CHARS) {
            remember(text);
        }
        return text;
    }

    private static synchronized void remember(RuleText text) {
        if (young.size() == MOST_TEXTS || youngChars + text.source.length() > MOST_CHARS) {
            old = young;
            young = new ConcurrentHashMap<>();
            youngChars = 0;
        }
        youngChars += text.source.length();
        young.put(text.source, text);
    }

    double number(Object data) {
        Object[] functions = functionsIn(data);
        if (functions == null) {
            return plain().number(data);
        }
        WithFunctions compiled = compile(functions);
        return new RuleData(compiled.rule(), data).number(hosts(compiled, functions), null);
    }

    Object value(Object data) {
        Object[] functions = functionsIn(data);
        if (functions == null) {
            return plain().value(data);
        }
        WithFunctions compiled = compile(functions);
        return new RuleData(compiled.rule(), data).value(hosts(compiled, functions));
    }

    private Rule plain() {
        Rule known = plain;
        if (known == null) {
            known = new Rule(Native.compileRule(source, called, new int[called.length]), NO_HOSTS);
            plain = known;
        }
        return known;
    }

    /** The function of each called name, or null if there is none at all. */
    private Object[] functionsIn(Object data) {
        Objects.requireNonNull(data, "data");
        Object[] functions = null;
        for (int index = 0; index < called.length; index++) {
            Object content = possibleFunction(data, called[index]);
            if (arity(content) != NO_FUNCTION) {
                functions = functions != null ? functions : new Object[called.length];
                functions[index] = content;
            }
        }
        return functions;
    }

    /** In {@code price(1 + tax)} the name is a factor. So only a getter that is declared to give a function is run. */
    private static Object possibleFunction(Object data, String name) {
        if (data instanceof Map<?, ?> map) {
            return RuleData.entry(map, name);
        }
        MethodHandle getter = ClassFields.typed(data.getClass()).get(name);
        Class<?> type = getter == null ? void.class : getter.type().returnType();
        boolean isFunction = DoubleUnaryOperator.class.isAssignableFrom(type)
                || DoubleBinaryOperator.class.isAssignableFrom(type) || Function.class.isAssignableFrom(type);
        return isFunction ? HostObjects.field(data, name) : null;
    }

    private static int arity(Object content) {
        if (content == HostObjects.MISSING) {
            return NO_FUNCTION;
        }
        if (content instanceof DoubleUnaryOperator) {
            return 1;
        }
        return content instanceof DoubleBinaryOperator ? 2 : content instanceof Function ? ANY_ARITY : NO_FUNCTION;
    }

    private WithFunctions compile(Object[] functions) {
        int[] arities = new int[functions.length];
        for (int index = 0; index < arities.length; index++) {
            arities[index] = arity(functions[index]);
        }
        WithFunctions known = withFunctions;
        if (known == null || !Arrays.equals(known.arities(), arities)) {
            Rule rule = new Rule(Native.compileRule(source, called, arities), NO_HOSTS);
            known = new WithFunctions(arities, rule, Native.ruleHosts(rule.handle));
            Reference.reachabilityFence(rule);
            withFunctions = known;
        }
        return known;
    }

    private Object[] hosts(WithFunctions compiled, Object[] functions) {
        Object[] hosts = new Object[compiled.hosts().length];
        for (int index = 0; index < hosts.length; index++) {
            int place = compiled.hosts()[index];
            Object function = functions[place];
            boolean takesValues = arity(function) == ANY_ARITY;
            hosts[index] = takesValues ? new HostFunctions.OnValues(new Unchecked(called[place], function)) : function;
        }
        return hosts;
    }
}
