package bench;

import com.ezylang.evalex.BaseException;
import com.ezylang.evalex.Expression;
import com.ezylang.evalex.config.ExpressionConfiguration;
import java.math.MathContext;
import org.codehaus.commons.compiler.CompileException;
import org.codehaus.janino.ExpressionEvaluator;

/** Sets up the other libraries, each in the fastest way that it offers. */
final class Peers {
    /** EvalEx computes in decimal digits, so it rounds differently. */
    static final double DECIMAL_TOLERANCE = 1e-10;

    private Peers() {}

    /** Janino implements only public interfaces with a single method. */
    public interface OfX {
        double at(double x);
    }

    public interface OfXyz {
        double at(double x, double y, double z);
    }

    static <T> T janino(String source, Class<T> type, String... parameters) {
        try {
            return new ExpressionEvaluator().createFastEvaluator(source, type, parameters);
        } catch (CompileException error) {
            throw new IllegalArgumentException(source, error);
        }
    }

    /** With a double's 16 digits, not its default of 68. */
    static Expression evalEx(String source) {
        return new Expression(source, ExpressionConfiguration.builder().mathContext(MathContext.DECIMAL64).build());
    }

    static double evaluate(Expression evalEx) {
        try {
            return evalEx.evaluate().getNumberValue().doubleValue();
        } catch (BaseException error) {
            throw new IllegalArgumentException(evalEx.getExpressionString(), error);
        }
    }
}
