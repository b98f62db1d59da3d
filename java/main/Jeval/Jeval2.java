package Jeval;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;

/** Jeval in one call. Each thread has its own variables and definitions here. */
public final class Jeval2 {
    private static final double NANOS_PER_MILLI = 1e6;

    private Jeval2() {}

    /**
     * Evaluates a formula or a script. Assignments and definitions are remembered, and the result becomes {@code ans}.
     * {@code print} writes to {@code System.out}.
     *
     * @param source the text
     * @return its value, which is NaN for null
     * @throws JevalException if the text has a mistake, the run fails or it gives no number, which changes nothing
     */
    public static double jeval(String source) {
        return ThreadState.calculate(Objects.requireNonNull(source, "source"));
    }

    /**
     * As {@link #jeval}, with which it shares its variables and definitions, for a result of any kind.
     *
     * @param source the text
     * @return its value, as {@link VM#getValue} gives one
     * @throws JevalException if the text has a mistake or the run fails, which changes nothing
     */
    public static Object value(String source) {
        return ThreadState.calculateValue(Objects.requireNonNull(source, "source"));
    }

    /**
     * Runs a formula or a script on data, as {@link Expression#evaluate(Object)} does. No state is read or kept.
     *
     * <p>In the data, a {@code DoubleUnaryOperator}, a {@code DoubleBinaryOperator} or a {@code Function<Object[], ?>}
     * is a function that the text may call.
     *
     * @param source the text
     * @param data a map, a record or a bean, whose fields are the variables
     * @return its value, which is NaN for null
     * @throws JevalException if the text has a mistake, the run fails, or it gives no number
     */
    public static double evaluate(String source, Object data) {
        return RuleText.of(source).number(data);
    }

    /**
     * As {@link #evaluate}, for a result of any kind.
     *
     * @param source the text
     * @param data a map, a record or a bean, whose fields are the variables
     * @return its value, as {@link VM#getValue} gives one
     * @throws JevalException if the text has a mistake or the run fails
     */
    public static Object value(String source, Object data) {
        return RuleText.of(source).value(data);
    }

    /**
     * Compiles a formula or a script and runs it, as {@link #compile} and {@link #run} do. Those share no variable or
     * definition with {@link #jeval}.
     *
     * @param source the text
     * @return its value
     * @throws JevalException if the text has a mistake or the run fails, which changes nothing
     */
    public static double jeval2(String source) {
        ThreadState state = ThreadState.current();
        return state.compiler().compileAndRun(source, state.vm());
    }

    /**
     * Compiles a formula or a script with this thread's compiler.
     *
     * @param source the text
     * @return its commands
     * @throws JevalException if the text has a mistake
     */
    public static Command[] compile(String source) {
        return ThreadState.current().compiler().compiler(source);
    }

    /**
     * Runs commands on this thread's VM.
     *
     * @param codes the commands
     * @return their result
     * @throws JevalException as {@link VM#run} does
     */
    public static double run(Command[] codes) {
        return ThreadState.current().vm().run(codes);
    }

    /**
     * Writes commands as machine code.
     *
     * @param codes the commands
     * @return a line for each, ending in a newline
     */
    public static String encode(Command[] codes) {
        return Program.text(codes);
    }

    /**
     * Reads machine code. {@link Compiler#decode} also finds host functions.
     *
     * @param text the machine code
     * @return its commands
     * @throws JevalException if the text is not valid machine code
     */
    public static Command[] decode(String text) {
        return ThreadState.current().compiler().decode(text);
    }

    /**
     * Compiles a formula or a script and writes its machine code to a file, in UTF-8.
     *
     * @param source the text
     * @param path the file, which is replaced; missing folders are made
     * @throws JevalException if the text has a mistake, and then nothing is written
     * @throws UncheckedIOException if the file cannot be written
     */
    public static void compile_as_file(String source, String path) {
        Path file = Path.of(path);
        String text = encode(compile(source));
        try {
            if (file.getParent() != null && !Files.isDirectory(file.getParent())) {
                Files.createDirectories(file.getParent());
            }
            Files.writeString(file, text);
        } catch (IOException failed) {
            throw new UncheckedIOException("cannot write " + path, failed);
        }
    }

    /** {@return the milliseconds since this thread last called it, or at first since it first used this class} */
    public static double timer() {
        AtomicLong start = ThreadState.timerStart();
        long now = System.nanoTime();
        return (now - start.getAndSet(now)) / NANOS_PER_MILLI;
    }
}
