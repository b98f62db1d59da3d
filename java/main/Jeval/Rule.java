package Jeval;

import java.lang.ref.Reference;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Map;

/**
 * A program as it runs on the caller's data: in the interpreter at first, and in a {@link RuleKernel} once it is hot.
 * Threads may share it. Their races cost only time, as a kernel has no fields.
 */
final class Rule {
    /** After so many runs a kernel repays the time that it takes to make one. */
    private static final int HOT = switch (Kernel.ENGINE == null ? Kernel.Engine.AUTO : Kernel.ENGINE) {
        case AUTO -> 2_000;
        case KERNEL -> 1;
        case INTERPRETER -> Integer.MAX_VALUE;
    };

    final long handle;
    /** Every name that a run may ask the data for, interned, so that a map finds it by identity. */
    final String[] names;
    private final Object[] hosts;

    private RuleKernel onMaps;
    private RuleKernel onObjects;
    private int runsOnMaps;
    private int runsOnObjects;

    /** Takes over a handle. */
    Rule(long handle, Object[] hosts) {
        this.handle = Handle.own(this, handle);
        this.hosts = hosts;
        names = Values.interned(Native.ruleNames(handle));
    }

    static Rule of(Program program) {
        long handle = Native.newRule(program.handle);
        Reference.reachabilityFence(program);
        return new Rule(handle, program.hosts);
    }

    boolean test(Object data) {
        RuleKernel kernel = kernelFor(data);
        if (kernel != null) {
            try {
                return kernel.test(data);
            } catch (Throwable thrown) {
                passOnUnlessSurprise(thrown);
            }
        }
        return RuleValues.isTrue(interpretNumber(data));
    }

    double number(Object data) {
        RuleKernel kernel = kernelFor(data);
        if (kernel != null) {
            try {
                return kernel.number(data);
            } catch (Throwable thrown) {
                passOnUnlessSurprise(thrown);
            }
        }
        return interpretNumber(data);
    }

    Object value(Object data) {
        RuleKernel kernel = kernelFor(data);
        if (kernel != null) {
            try {
                return kernel.value(data);
            } catch (Throwable thrown) {
                passOnUnlessSurprise(thrown);
            }
        }
        return interpretValue(data);
    }

    /** A test for an interface is slow where it fails, so a rule that has seen no maps makes none. */
    RuleKernel kernelFor(Object data) {
        RuleKernel kernel = onMaps;
        return kernel != null && data instanceof Map ? kernel : onObjects;
    }

    /** A sorted map with keys of another class refuses a string by a cast. The interpreter knows how to read it. */
    private static void passOnUnlessSurprise(Throwable thrown) {
        if (thrown == RuleValues.SURPRISE || thrown instanceof ClassCastException) {
            return;
        }
        if (thrown instanceof Error error) {
            throw error;
        }
        throw thrown instanceof RuntimeException unchecked ? unchecked : new UndeclaredThrowableException(thrown);
    }

    private double interpretNumber(Object data) {
        double result = new RuleData(this, data).number(hosts, null);
        warm(data);
        return result;
    }

    private Object interpretValue(Object data) {
        Object result = new RuleData(this, data).value(hosts);
        warm(data);
        return result;
    }

    /** Counts a run that succeeded. Its data is then a sample of what a kernel should expect. */
    private void warm(Object data) {
        boolean isMap = data instanceof Map;
        int runs = isMap ? runsOnMaps : runsOnObjects;
        if (runs < HOT) {
            setRuns(isMap, runs + 1);
            if (runs + 1 == HOT && HOT != Integer.MAX_VALUE) {
                link(data, isMap);
            }
        }
    }

    /** The run has succeeded, so near the end of the stack the rule only stays cold for longer. */
    private void link(Object sample, boolean isMap) {
        try {
            Headroom.require();
            RuleLinker.link(this, sample, isMap);
        } catch (StackOverflowError tooDeep) {
            setRuns(isMap, 0);
        }
    }

    private void setRuns(boolean isMap, int runs) {
        if (isMap) {
            runsOnMaps = runs;
        } else {
            runsOnObjects = runs;
        }
    }

    /** With null, the rule is cold again, and gets another kernel in time. */
    void setKernel(boolean takesMaps, RuleKernel kernel) {
        if (takesMaps) {
            onMaps = kernel;
        } else {
            onObjects = kernel;
        }
        if (kernel == null) {
            setRuns(takesMaps, 0);
        }
    }
}
