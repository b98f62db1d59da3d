package Jeval;

import static Jeval.Cases.compile;
import static Jeval.Cases.onKernel;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import org.junit.Test;

/** Sharing works, and races give exceptions at worst. */
public class RacesTest {
    private static final int THREADS = 8;

    private static void onEightThreads(IntConsumer work) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(THREADS);
        List<Future<?>> results = new ArrayList<>();
        for (int index = 0; index < THREADS; index++) {
            int thread = index;
            results.add(threads.submit(() -> work.accept(thread)));
        }
        threads.shutdown();
        for (Future<?> result : results) {
            result.get();
        }
    }

    @Test(timeout = 120_000)
    public void threadsShareProgramsAndACompiler() throws Exception {
        Compiler compiler = new Compiler();
        Command[] shared = compiler.compiler("2x + 1");
        onEightThreads(thread -> {
            VM vm = new VM();
            for (int row = 0; row < 100_000; row++) {
                vm.setVar("x", row + thread);
                assertEquals(2 * (row + thread) + 1, vm.run(shared), 0);
                if (row % 500 == 0) {
                    compiler.define("h" + thread, (double x) -> x + thread);
                    String source = "f%d(a) = h%d(a) + %d; f%d(1)".formatted(thread, thread, row, thread);
                    assertEquals(1 + thread + row, vm.run(compiler.compiler(source)), 0);
                }
            }
        });
    }

    @Test(timeout = 120_000)
    public void racingOnOneVmAndClosingItCrashesNothing() throws Exception {
        AtomicReference<VM> current = new AtomicReference<>(new VM());
        List<Command[]> programs = List.of(compile("C + 1"), onKernel(compile("D + 1")),
                compile("t = 0; for i in 1..300 { t += i }; t"), onKernel(compile("u = sum(k in 1..2000, k)")));
        AtomicLong succeeded = new AtomicLong();
        AtomicLong refused = new AtomicLong();
        onEightThreads(thread -> {
            for (int turn = 0; turn < 20_000; turn++) {
                VM vm = current.get();
                try {
                    vm.setVar("v" + (turn * THREADS + thread) % 5000, turn);
                    vm.run(programs.get(turn % programs.size()));
                    vm.runAll(programs.get(turn % 2), Map.of("C", new double[50]));
                    succeeded.incrementAndGet();
                } catch (ConcurrentModificationException | IllegalStateException | IndexOutOfBoundsException
                        | JevalException raced) {
                    assertFalse(String.valueOf(raced.getMessage()).contains("bug"));
                    refused.incrementAndGet();
                }
                if (thread == 0 && turn % 200 == 0) {
                    vm.close();
                    Thread.yield();
                    current.set(new VM());
                }
                if (thread == 1 && turn % 5000 == 0) {
                    System.gc();
                }
            }
        });
        assertTrue(succeeded + " succeeded, " + refused + " refused", succeeded.get() > 0 && refused.get() > 0);
    }
}
