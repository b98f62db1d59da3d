package Jeval;

/**
 * A hot rule as JVM code. Rust writes the subclasses, which are hidden classes.
 *
 * <p>Each method throws what a getter throws, or {@link RuleValues#SURPRISE} to leave the run to the interpreter.
 */
abstract class RuleKernel {
    abstract boolean test(Object data) throws Throwable;

    abstract double number(Object data) throws Throwable;

    abstract Object value(Object data) throws Throwable;
}
