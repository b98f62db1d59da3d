"""The GIL, Ctrl-C, threads and forks. Each runs in a process of its own, so that a hang is a failed test."""

import sys
import textwrap

import pytest
from support import run_python

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and fork")

SETUP = """
import os, signal, threading, time
from Peval.compiler import Compiler
from Peval.Peval2 import compile, peval, peval2
from Peval.runtime import VM
vm, compiler = VM(), Compiler()
vm.setStepLimit(2**62)
compiler.define("host", abs)
SLOW = "sum(k in 1..9e7, tanh(asinh(k + D)) + tan(cbrt(k)) + atanh(1 / k) + atan(sinh(1 / k)))"
"""
LONG_WORK = [
    "vm.run(compile('while (1) { }'))",
    "vm.run(compiler.compiler('while (1) { host(1) }'))",
    "vm.runAll(compile('while (x) { }'), {'x': [1] * 1000})",
    "peval(SLOW)",
    "peval2(SLOW)",
    "compiler.parse(SLOW)(D=1)",
    "compiler.parse(SLOW).toUnaryOperator('D')(1)",
]


def run_after_setup(script: str) -> str:
    return run_python(SETUP + textwrap.dedent(script))


@posix_only
@pytest.mark.parametrize("work", LONG_WORK)
def test_ctrl_c_stops_long_work_while_other_threads_run(work: str) -> None:
    # The timer's thread can send the signal only if the work lets go of the GIL.
    script = f"""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
        start = time.process_time()
        try:
            {work}
        except KeyboardInterrupt:
            print(time.process_time() - start < 1, peval("1+1"), vm.run(compile("2+2")))
    """
    assert run_after_setup(script) == "True 2 4.0"


@posix_only
def test_a_signal_handler_that_re_enters_peval_gets_an_exception() -> None:
    script = """
        signal.signal(signal.SIGALRM, lambda *_: peval("1"))
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        try:
            peval(SLOW)
        except RuntimeError as error:
            print(error)
    """
    assert "already running" in run_after_setup(script)


@posix_only
def test_a_child_forked_after_threads_were_used_works() -> None:
    script = """
        import multiprocessing
        def total(scale):
            vm.setVar("scale", scale)
            return float(sum(vm.runAll(compile("scale * floor(sqrt(x^2))"), {"x": range(400_000)})))
        vm.setThreads(2)
        expected = total(1)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(total, [1, 2]) == [expected, 2 * expected])
    """
    assert run_after_setup(script) == "True"


@posix_only
def test_forked_children_draw_their_own_random_numbers_unless_seeded() -> None:
    script = """
        codes, formula, seeded = compile("random()"), compiler.parse("random()"), VM()
        seeded.setSeed(1)
        def draws():
            return [vm.run(codes), VM().run(codes), peval("random()"), peval2("random()"), formula(),
                    float(vm.runAll(codes, {"x": [0]})[0]), seeded.run(codes)]
        draws()
        for _ in range(3):
            if os.fork() == 0:
                print(*draws(), flush=True)
                os._exit(0)
            os.wait()
        print(*draws())
    """
    processes = [line.split() for line in run_after_setup(script).splitlines()]
    assert [len(set(source)) for source in zip(*processes, strict=True)] == [4, 4, 4, 4, 4, 4, 1]


@posix_only
def test_a_child_forked_while_another_thread_compiles_does_not_hang() -> None:
    script = """
        formula = compiler.parse("+".join(f"sin(x+{k})" for k in range(40_000)))
        threading.Thread(target=formula.compile).start()
        time.sleep(0.005)
        if os.fork() == 0:
            signal.alarm(20)
            print(formula.variables(), flush=True)
            os._exit(0)
        os.wait()
    """
    assert run_after_setup(script) == "['x']"


def test_the_process_exits_while_daemon_threads_run() -> None:
    script = """
        import inspect
        def forever(*_):
            while True:
                time.sleep(0.001)
        class Stuck:
            __float__ = __len__ = __eq__ = __call__ = items = forever
            __signature__ = property(forever)
        class StuckItems(list):
            __iter__ = forever
        class Undying:
            x = 1
            __del__ = forever
            __call__ = staticmethod(abs)
            other = property(lambda _: Undying())
        class UndyingNumber(Undying):
            __float__ = lambda _: 1.0
        class UndyingError(Exception):
            __del__ = forever
        def fail():
            raise UndyingError
        def holding_the_last_reference():
            holder = Compiler()
            holder.define("f", 1, Undying())
            return holder
        def drop_the_program_last():
            codes = holding_the_last_reference().compiler("f(1)")
            del codes
        from Peval import peval as stateless
        owner = Undying()
        compiler.define("undying", 0, UndyingNumber)
        compiler.define("stuck", 0, forever)
        compiler.define("twice", lambda x: x * 2)
        for work in [
            lambda: vm.run(compile("while (1) { }")),
            lambda: VM().run(compiler.compiler("stuck()")),
            lambda: VM().run(compiler.compiler("while (1) { twice(1) }")),
            lambda: VM().runAll(compiler.compiler("stuck()"), {"x": [1]}),
            lambda: VM().runAll(compile("1"), Stuck()),
            lambda: VM().run(StuckItems()),
            lambda: VM().setVar("x", Stuck()),
            lambda: compiler.define("f", Stuck()),
            lambda: compiler.check("1", Stuck()),
            lambda: compiler.check("1", StuckItems()),
            lambda: compiler.parse("x").evaluate(Stuck()),
            lambda: compiler.parse("x").toFunction("x")(Stuck()),
            lambda: compile("1") == [Stuck()],
            lambda: VM().run(compiler.compiler("undying()")),
            lambda: stateless("other.x", owner),
            lambda: stateless("try { fail() } except host { 1 }", fail=fail),
            holding_the_last_reference,
            drop_the_program_last,
        ]:
            threading.Thread(target=work, daemon=True).start()
        class SlowExit:
            def __del__(self, sleep=time.sleep):
                sleep(0.2)
        # The threads keep this module's variables alive, so another module gets to hold up the exit.
        inspect.keep = SlowExit()
        time.sleep(0.3)
        print("done")
    """
    assert run_after_setup(script) == "done"


def test_a_finalizer_at_exit_gets_an_ordinary_exception() -> None:
    script = """
        import sys
        from Peval.runtime import VM
        class Last:
            def __del__(self):
                assert sys.is_finalizing()
                try:
                    VM().setVar(1, 1)
                except BaseException as error:
                    print(type(error).__name__)
        last = Last()
    """
    assert run_python(script) == "TypeError"


def test_a_race_on_one_vm_gives_a_number_or_a_runtime_error() -> None:
    script = """
        from concurrent.futures import ThreadPoolExecutor
        def work(thread):
            results = set()
            for turn in range(200):
                try:
                    vm.setVar(f"v{thread}_{turn}", turn)
                    results.add(vm.run(compiler.compiler("sum(k in 1..20000, B)")))
                except RuntimeError:
                    pass
            return results
        with ThreadPoolExecutor(4) as pool:
            print(set().union(*pool.map(work, range(4))))
    """
    assert run_after_setup(script) == "{20000.0}"


@pytest.mark.parametrize("stack_bytes", [256 << 10, 8 << 20])
def test_endless_re_entry_is_a_recursion_error(stack_bytes: int) -> None:
    script = f"""
        import sys
        from concurrent.futures import ThreadPoolExecutor
        def again():
            for depth in range(24, 36):
                compiler.compiler("abs(" * depth + "x" + ")" * depth)
                compiler.check("abs(" * depth + "x +" + ")" * depth)
            return vm.run(compiler.compiler("again()"))
        compiler.define("again", again)
        sys.setrecursionlimit(10**6)
        threading.stack_size({stack_bytes})
        print(type(ThreadPoolExecutor(1).submit(again).exception()).__name__)
    """
    assert run_after_setup(script) == "RecursionError"


def test_a_long_chain_of_functions_is_freed() -> None:
    script = """
        function = abs
        for _ in range(50_000):
            link = Compiler()
            link.define("h", 1, function)
            function = link.parse("h(x)").toUnaryOperator("x")
        del link, function
        print("freed")
    """
    assert run_after_setup(script) == "freed"
