package Jeval;

import java.lang.ref.Reference;
import java.util.concurrent.ThreadLocalRandom;

/** The state of one run of a kernel that counts steps, calls or draws. Only kernels use it. */
final class Run {
    /** The program's variables, if its functions read any. */
    double[] variables;

    private final Program program;
    /** The id of the reading that the kernel was written for. */
    private final long reading;
    private final long limit;
    private final long stepsPerPoll;
    private final long seed;
    private final long number;
    private long draws;
    /** The count of steps at which to look at the limit and for an interrupt, and the steps left until then. */
    private long checkpoint;
    private long fuel;

    Run(Program program, long reading, long limit, long stepsPerPoll, long seed, long number) {
        this.program = program;
        this.reading = reading;
        this.limit = limit;
        this.stepsPerPoll = stepsPerPoll;
        this.seed = seed;
        this.number = number;
        checkpoint = Math.min(limit, stepsPerPoll);
        fuel = checkpoint;
    }

    /** A run with no VM. */
    static Run alone(Program program, long reading, boolean draws, long stepsPerPoll, long limit) {
        return new Run(program, reading, limit, stepsPerPoll, draws ? ThreadLocalRandom.current().nextLong() : 0, 0);
    }

    /** It makes no call unless the run is about to fail, so that HotSpot keeps a loop's values in registers. */
    void charge(int steps, int site) {
        if ((fuel -= steps) < 0) {
            long taken = checkpoint - fuel;
            if (taken > limit || Thread.currentThread().isInterrupted()) {
                Native.checkBudget(program.handle, reading, site, limit, taken);
                Reference.reachabilityFence(program);
            }
            fuel = limit - taken < stepsPerPoll ? limit - taken : stepsPerPoll;
            checkpoint = taken + fuel;
        }
    }

    /** Pays for entering an {@code except} or a {@code finally} block, or throws what no script may catch. */
    void handle(Exception thrown, int steps, int site) throws Exception {
        if (!HostFunctions.isCatchable(thrown)) {
            throw thrown;
        }
        charge(steps, site);
    }

    double random(double bound) {
        return Native.random(seed, number, draws++, bound);
    }

    /** For recursion that is too deep for the stack. */
    double interpretRoutine(int routine, double[] arguments, long live) {
        return interpret(false, routine, arguments, live);
    }

    /** For a series that is long enough for the columns engine. */
    double interpretCall(int call, double[] arguments, long live) {
        return interpret(true, call, arguments, live);
    }

    /** A kernel passes the depth of its live calls in the high half of {@code live}, and their registers in the low. */
    private double interpret(boolean isCall, int index, double[] arguments, long live) {
        int liveDepth = (int) (live >>> Integer.SIZE);
        int liveRegisters = (int) live;
        Progress progress = new Progress();
        progress.steps = checkpoint - fuel;
        progress.draws = draws;
        try {
            return Native.interpret(program.handle, reading, program.hosts, limit, seed, number, progress, variables,
                    isCall, index, arguments, liveDepth, liveRegisters);
        } finally {
            fuel = checkpoint - progress.steps;
            draws = progress.draws;
            Reference.reachabilityFence(program);
        }
    }

    /** How far a run has got. Rust reads and updates these fields by name. */
    private static final class Progress {
        long steps;
        long draws;
    }
}
