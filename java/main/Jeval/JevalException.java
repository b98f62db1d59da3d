package Jeval;

/** A mistake in a formula, a script or machine code. Its message is a report that shows the place. */
public final class JevalException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** What sort of mistake it is. */
    public enum Kind {
        /** The text is not a formula, a script or machine code. */
        SYNTAX,
        /** A function is unknown, a variable has no value, or a function has no derivative. */
        NAME,
        /** A function got the wrong number of arguments. */
        ARITY,
        /** A limit was passed, or the thread was interrupted. */
        LIMIT,
        /** An operator or a function met a kind of value that it does not take. */
        TYPE,
        /** A value is of the right kind but cannot be used, such as an index outside its list. */
        VALUE
    }

    /** See {@link #kind()}. */
    private final Kind kind;
    /** See {@link #start()}. */
    private final int start;
    /** See {@link #end()}. */
    private final int end;

    JevalException(Kind kind, String report, int start, int end) {
        super(report);
        this.kind = kind;
        this.start = start;
        this.end = end;
    }

    /** {@return what sort of mistake it is} */
    public Kind kind() {
        return kind;
    }

    /** {@return the index in the text at which the cause starts} */
    public int start() {
        return start;
    }

    /** {@return the index in the text just after the cause} */
    public int end() {
        return end;
    }
}
