package Jeval;

import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.lang.ref.Reference;
import java.lang.reflect.Constructor;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;

/** A formula as a Java function. Rust writes the subclasses, which implement the functional interface themselves. */
abstract class FormulaFunction implements Serializable {
    private static final long serialVersionUID = 1L;

    private final transient Serializable recipe;

    FormulaFunction(Serializable recipe) {
        this.recipe = recipe;
    }

    /** How to make a function, and its serialized form. The names of the class and its fields are fixed. */
    record Recipe(Expression expression, String[] parameters, boolean takesArray) implements Serializable {
        FormulaFunction make() {
            Kernel.requireValidEngine();
            Interpreted interpreted = new Interpreted(this);
            if (Kernel.ENGINE == Kernel.Engine.INTERPRETER) {
                return interpreted;
            }
            byte[] classFile = Native.functionClass(Kernel.PACKAGE, interpreted.handle, takesArray);
            Constructor<?> constructor = Kernel.define(classFile, expression.program());
            Reference.reachabilityFence(interpreted);
            return constructor == null ? interpreted : (FormulaFunction) Kernel.instantiate(constructor, this);
        }

        private Object readResolve() throws InvalidObjectException {
            try {
                if (!takesArray && parameters.length != 1 && parameters.length != 2) {
                    throw new IllegalArgumentException("an operator has one or two parameters");
                }
                return make();
            } catch (JevalException | IllegalArgumentException | IllegalStateException | NullPointerException damaged) {
                throw StoredExpression.invalid(damaged);
            }
        }
    }

    /** For a formula that can have no kernel, and for all if {@code jeval.engine} is {@code interpreter}. */
    private static final class Interpreted extends FormulaFunction
            implements DoubleUnaryOperator, DoubleBinaryOperator, ToDoubleFunction<double[]> {
        private static final long serialVersionUID = 1L;

        private final transient long handle;
        private final transient Object[] hosts;

        Interpreted(Recipe recipe) {
            super(recipe);
            String[] parameters = Values.names(Arrays.asList(recipe.parameters()));
            handle = Handle.own(this, Native.function(recipe.expression().handle(), parameters));
            hosts = recipe.expression().program().hosts;
        }

        @Override
        public double applyAsDouble(double x) {
            return applyAsDouble(new double[] {x});
        }

        @Override
        public double applyAsDouble(double x, double y) {
            return applyAsDouble(new double[] {x, y});
        }

        @Override
        public double applyAsDouble(double[] values) {
            try {
                return Native.callFunction(handle, hosts, Objects.requireNonNull(values, "values"));
            } finally {
                Reference.reachabilityFence(this);
            }
        }
    }

    /** Called by kernels that take an array. */
    static double[] values(Object argument, int arity) {
        double[] values = (double[]) argument;
        if (values.length != arity) {
            throw new IllegalArgumentException("the function takes " + arity + " values, not " + values.length);
        }
        return values;
    }

    final Object writeReplace() {
        return recipe;
    }

    /** A forged stream could otherwise make a function with no handle. */
    private void readObject(ObjectInputStream stream) throws InvalidObjectException {
        readObjectNoData();
    }

    private void readObjectNoData() throws InvalidObjectException {
        throw new InvalidObjectException("a formula's function is read from its recipe");
    }
}
