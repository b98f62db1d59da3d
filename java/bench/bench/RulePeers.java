package bench;

import com.ezylang.evalex.BaseException;
import com.ezylang.evalex.config.ExpressionConfiguration;
import com.googlecode.aviator.AviatorEvaluator;
import com.googlecode.aviator.AviatorEvaluatorInstance;
import com.googlecode.aviator.runtime.function.AbstractFunction;
import com.googlecode.aviator.runtime.function.FunctionUtils;
import com.googlecode.aviator.runtime.type.AviatorObject;
import com.googlecode.aviator.runtime.type.AviatorString;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.commons.jexl3.JexlBuilder;
import org.apache.commons.jexl3.JexlFeatures;
import org.apache.commons.jexl3.JexlScript;
import org.apache.commons.jexl3.MapContext;
import org.apache.commons.jexl3.introspection.JexlPermissions;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.spel.SpelCompilerMode;
import org.springframework.expression.spel.SpelParserConfiguration;
import org.springframework.expression.spel.standard.SpelExpression;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;

/** The other expression languages, each compiled once and called in its fastest way. */
final class RulePeers {
    private RulePeers() {}

    /** SpEL compiles only what it has run, so this runs it on orders until it does, and fails if it never does. */
    static ToDoubleFunction<Orders.Order> spel(String source) {
        SpelExpression rule = new SpelExpressionParser(
                SpelParserConfiguration.builder().compilerMode(SpelCompilerMode.IMMEDIATE).build()).parseRaw(source);
        EvaluationContext context = new StandardEvaluationContext();
        Orders.records().forEach(order -> rule.getValue(context, order));
        if (!rule.compileExpression()) {
            throw new IllegalStateException("SpEL did not compile " + source);
        }
        return order -> (Double) rule.getValue(context, order);
    }

    static ToDoubleFunction<Map<String, Object>> aviator(String source) {
        com.googlecode.aviator.Expression rule = newAviator().compile(source);
        return data -> number(rule.execute(data));
    }

    static ToDoubleFunction<Map<String, Object>> aviatorCached(String source) {
        AviatorEvaluatorInstance aviator = newAviator();
        return data -> number(aviator.execute(source, data, true));
    }

    private static AviatorEvaluatorInstance newAviator() {
        AviatorEvaluatorInstance aviator = AviatorEvaluator.newInstance();
        aviator.addFunction(new Upper());
        return aviator;
    }

    /** Aviator has no such function of its own. */
    private static final class Upper extends AbstractFunction {
        private static final long serialVersionUID = 1L;

        @Override
        public String getName() {
            return "upper";
        }

        @Override
        public AviatorObject call(Map<String, Object> variables, AviatorObject text) {
            return new AviatorString(FunctionUtils.getStringValue(text, variables).toUpperCase(Locale.ROOT));
        }
    }

    static ToDoubleFunction<Map<String, Object>> jexl(String source) {
        JexlScript rule = new JexlBuilder().features(JexlFeatures.createAll()).permissions(JexlPermissions.UNRESTRICTED)
                .cache(16).create().createScript(source);
        return data -> number(rule.execute(new MapContext(data)));
    }

    static Function<Map<String, Object>, BigDecimal> evalEx(String source) {
        com.ezylang.evalex.Expression rule = new com.ezylang.evalex.Expression(source,
                ExpressionConfiguration.builder().mathContext(new MathContext(34, RoundingMode.HALF_UP)).build());
        return data -> {
            try {
                return rule.withValues(data).evaluate().getNumberValue();
            } catch (BaseException failure) {
                throw new IllegalStateException(failure);
            }
        };
    }

    private static double number(Object result) {
        if (result instanceof Boolean truth) {
            return truth ? 1 : 0;
        }
        return ((Number) result).doubleValue();
    }
}
