"""Native code as the system sees it: its memory, a ban on it, and forks. Each test has a process of its own."""

import sys
import textwrap

import pytest
from support import run_python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

SETUP = """
import ctypes, os, threading, time
from Peval.compiler import Compiler
from Peval.runtime import VM
LOOP, TOTAL = "t = 0; for i in 1..200000 { t += i }; t", 20000100000

def native_bytes():
    with open("/proc/self/maps") as maps:
        ranges = [line.split()[0].split("-") for line in maps if "x" in line.split()[1] and len(line.split()) == 5]
    return sum(int(end, 16) - int(start, 16) for start, end in ranges)

def hot_program():
    codes = Compiler().compiler(LOOP)
    assert VM().run(codes) == TOTAL
    return codes
"""


def run_after_setup(script: str) -> str:
    return run_python(SETUP + textwrap.dedent(script))


@pytest.mark.parametrize(
    "work",
    [
        "kept = hot_program()",
        "kept = Compiler().compiler('while (x < 50) { x += 1 }; x'); assert min(VM().runAll(kept, {'x': xs})) == 50",
        "kept = Compiler().parse('x * 2').toUnaryOperator('x'); assert sum(map(kept, xs)) == 2 * len(xs)",
    ],
)
def test_hot_work_gets_native_code_which_is_freed_with_it(work: str) -> None:
    script = f"""
        xs = [1.0] * 100_000
        assert VM().run(Compiler().compiler("t = 0; for i in 1..100 {{ t += i }}; t")) == 5050
        cold = native_bytes()
        {work}
        hot = native_bytes()
        del kept
        print(cold, hot > 0, native_bytes())
    """
    assert run_after_setup(script) == "0 True 0"


def test_a_hot_function_takes_what_a_cold_one_does() -> None:
    script = """
        import fractions
        function = Compiler().parse("x - 2y").toFunction("x", "y")
        def outcomes():
            for arguments in [(7, 1), (7.5, True), ([7, 1],), (2**70, fractions.Fraction(1, 2)), (1,), ("7", 1), ()]:
                try:
                    yield function(*arguments)
                except TypeError as error:
                    yield str(error)
        cold = list(outcomes())
        assert all(function(x, 1.0) == x - 2 for x in range(100_000))
        print(native_bytes() > 0, cold == list(outcomes()), cold[:3])
    """
    assert run_after_setup(script) == "True True [5.0, 5.5, 5.0]"


def test_the_interpreter_runs_where_executable_memory_is_refused() -> None:
    script = """
        PR_SET_MDWE, PR_MDWE_REFUSE_EXEC_GAIN = 65, 1
        before = hot_program()
        size = native_bytes()
        if ctypes.CDLL(None).prctl(PR_SET_MDWE, *map(ctypes.c_ulong, (PR_MDWE_REFUSE_EXEC_GAIN, 0, 0, 0))) != 0:
            print("unsupported")
        else:
            after = [hot_program(), hot_program()]
            print(size > 0, native_bytes() == size, [VM().run(codes) == TOTAL for codes in [before, *after]])
    """
    printed = run_after_setup(script)
    if printed == "unsupported":
        pytest.skip("needs Linux 6.3")
    assert printed == "True True [True, True, True]"


def test_native_code_can_be_turned_off(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("JEVAL_NATIVE", "off")
    assert run_after_setup("kept = hot_program(); print(native_bytes())") == "0"


def test_a_forked_child_runs_its_parents_code_and_compiles_what_another_thread_was_compiling() -> None:
    script = """
        inherited, current, is_done = hot_program(), None, False
        # It gets hot in its first run, and takes long to compile.
        source = "t = 0; for i in 1..40000 { " + "t += sin(i) > t; " * 60 + "}; t"
        expected = VM().run(Compiler().compiler(source))
        def compile_for_ever():
            global current
            while not is_done:
                current = Compiler().compiler(source)
                VM().run(current)
        def is_compiling():
            with open("/proc/self/maps") as maps:
                sizes = [int(end, 16) - int(start, 16) for start, end in (line.split()[0].split("-") for line in maps)]
            return sizes.count(8 << 20) > 0
        threading.stack_size(1 << 20)
        thread = threading.Thread(target=compile_for_ever)
        thread.start()
        statuses = []
        while statuses.count(0) < 3 and set(statuses) <= {0, 2}:
            # The compiler's stack of 8 MiB gives it away.
            if not is_compiling():
                continue
            if (child := os.fork()) == 0:
                if not is_compiling():
                    os._exit(2)
                size = native_bytes()
                is_right = VM().run(inherited) == TOTAL and VM().run(current) == expected
                os._exit(0 if is_right and native_bytes() > size else 1)
            statuses.append(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        is_done = True
        thread.join()
        print([status for status in statuses if status != 2])
    """
    assert run_after_setup(script) == "[0, 0, 0]"
