package Jeval;

import java.util.Collection;
import java.util.List;
import java.util.Map;

/** What the loops of a rule's kernel pay. A run that has no steps left, or is interrupted, goes to the interpreter. */
final class RuleBudget {
    private static final int CHARS_PER_STEP = 64;
    private static final int CHARS_OF_A_PART = 8;

    private RuleBudget() {}

    static int spend(int stepsLeft, int steps) {
        RuleValues.refuse(stepsLeft < steps);
        return stepsLeft - steps;
    }

    static int spendOnText(Object object, int stepsLeft) {
        return object instanceof String text ? spendOnChars(text.length(), stepsLeft) : stepsLeft;
    }

    static int spendOnWhole(Object whole, int stepsLeft) {
        return spendOnChars(weight(whole), stepsLeft);
    }

    private static int spendOnChars(int chars, int stepsLeft) {
        if (chars < CHARS_PER_STEP) {
            return stepsLeft;
        }
        noticeInterrupt();
        return spend(stepsLeft, chars / CHARS_PER_STEP);
    }

    /** The work of reading a whole value, in chars. */
    private static int weight(Object whole) {
        if (whole instanceof String text) {
            return text.length();
        }
        return whole == null || HostObjects.isNumber(whole) ? 0 : weightOfParts(whole);
    }

    private static int weightOfParts(Object whole) {
        if (whole instanceof List<?> list) {
            return weightOfAll(list);
        }
        Map<?, ?> record = (Map<?, ?>) whole;
        return weightOfAll(record.keySet()) + weightOfAll(record.values());
    }

    private static int weightOfAll(Collection<?> parts) {
        int total = 0;
        for (Object part : parts) {
            total += CHARS_OF_A_PART + weight(part);
        }
        return total;
    }

    /** Comes with any work that takes longer than a few instructions. The interpreter makes the error. */
    static void noticeInterrupt() {
        RuleValues.refuse(Thread.currentThread().isInterrupted());
    }
}
