"""Times Peval beside its peers, and prints a Markdown table.

Needs NumPy, numexpr, Numba, pandas, polars, pyarrow and a C++ compiler.
"""

import ctypes
import functools
import importlib
import itertools
import math
import os
import platform
import random
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numexpr  # type: ignore[import-untyped]
import numpy as np
import pandas as pd  # type: ignore[import-untyped]
import polars as pl
from Peval.compiler import Compiler
from Peval.Peval2 import peval
from Peval.runtime import VM

# The checks do not install it, so mypy must not look for it.
numba: Any = importlib.import_module("numba")

ROOT, ROOT_IN_PYTHON = "sqrt((x+1)(x+2))", "sqrt((x+1)*(x+2))"
WAVE, WAVE_IN_PYTHON = "sin(x)*exp(-x/500)+ln(x)", "sin(x)*exp(-x/500)+log(x)"
RULE = "(country == 'DE' || country == 'FR') && tier != 'none' && price*qty > 100 ? price*qty*0.9 : price*qty"
SIEVE = """flags = map(k in 0..n, 1); count = 0
for i in 2..n { if (flags[i]) { count += 1; j = i * i; while (j <= n) { flags[j] = 0; j += i } } }
count"""
WORD_COUNT = "counts = {}; for word in split(text, ' ') { counts[word] = (counts[word] ?? 0) + 1 }; len(counts)"
GROWTH = {
    "xs += [x]": "xs = []; for x in 1..n { xs += [x] }; len(xs)",
    "xs[i] = v": "xs = map(k in 1..n, 0); for i in 0..n-1 { xs[i] = i }; len(xs)",
    's += "ab"': 's = ""; for i in 1..n { s += "ab" }; len(s) / 2',
}
ESCAPE = """x = 0; y = 0; n = 0
while (n < 200 and x*x + y*y <= 4) { t = x*x - y*y + cr; y = 2*x*y + ci; x = t; n += 1 }
"""
GRID = f"""total = 0
for row in 0..side-1 {{ for column in 0..side-1 {{
cr = -2 + 2.5*column/side; ci = -1.25 + 2.5*row/side; {ESCAPE} total += n }} }}
total"""
GRID_IN_CPP = """extern "C" double grid(int side) {
    double total = 0;
    for (int row = 0; row < side; ++row) for (int column = 0; column < side; ++column) {
        double cr = -2 + 2.5*column/side, ci = -1.25 + 2.5*row/side, x = 0, y = 0, n = 0;
        while (n < 200 && x*x + y*y <= 4) { double t = x*x - y*y + cr; y = 2*x*y + ci; x = t; n += 1; }
        total += n;
    }
    return total;
}"""
GRID_SIDE = 128
LOOP_ROWS = 10_000
COLUMN_ROWS = 1_000_000
NEW_TEXTS = 2_000
SECONDS_PER_RACE = 2.5


@dataclass
class Row:
    work: str
    own_ns: float
    peers_ns: dict[str, float]
    target: float

    def __str__(self) -> str:
        ratio = min(self.peers_ns.values()) / self.own_ns
        peers = ", ".join(f"{name} {figure(ns)}" for name, ns in self.peers_ns.items())
        verdict = "met" if ratio >= self.target else "missed"
        return (
            f"| {self.work} | {figure(self.own_ns)} | {peers} | {ratio:.2f} | at least {self.target:.3g} | {verdict} |"
        )


def figure(ns: float) -> str:
    return f"{ns:.3g}" if ns < 100 else f"{ns:,.0f}"


def race(rows: int, **entrants: Callable[[], object]) -> dict[str, float]:
    """The best nanoseconds a row for each entrant. They take turns, so that noise meets them all."""
    best = dict.fromkeys(entrants, math.inf)
    deadline = time.perf_counter() + SECONDS_PER_RACE
    while time.perf_counter() < deadline:
        for name, work in entrants.items():
            for _ in range(3):
                start = time.perf_counter_ns()
                work()
                best[name] = min(best[name], (time.perf_counter_ns() - start) / rows)
    return best


def loop_with_vm() -> float:
    vm, codes, total = VM(), Compiler().compiler(ROOT), 0.0
    for x in range(1, LOOP_ROWS + 1):
        vm.setVar("x", x)
        total += vm.run(codes)
    return total


def loop_with_eval(formula: Any) -> float:
    names: dict[str, object] = {"sqrt": math.sqrt}
    total = 0.0
    for x in range(1, LOOP_ROWS + 1):
        names["x"] = x
        total += eval(formula, names)
    return total


def loop_with_function(function: Callable[[float], float]) -> float:
    total = 0.0
    for x in range(1, LOOP_ROWS + 1):
        total += function(x)
    return total


def main_loop() -> Iterator[Row]:
    code = compile(ROOT_IN_PYTHON, "formula", "eval")
    total = loop_with_vm()
    assert total == loop_with_eval(code)
    print(f"The main loop sums to {total!r}.\n")
    best = race(LOOP_ROWS, own=loop_with_vm, peer=lambda: loop_with_eval(ROOT_IN_PYTHON))
    yield Row("`setVar` and `run`", best["own"], {"`eval` of the text": best["peer"]}, 50)
    best = race(LOOP_ROWS, own=loop_with_vm, peer=lambda: loop_with_eval(code))
    yield Row("`setVar` and `run`", best["own"], {"`eval` of compiled code": best["peer"]}, 1.5)
    own = functools.partial(loop_with_function, Compiler().parse(ROOT).toUnaryOperator("x"))
    peer = functools.partial(loop_with_function, lambda x: math.sqrt((x + 1) * (x + 2)))
    assert own() == peer() == total
    best = race(LOOP_ROWS, own=own, peer=peer)
    yield Row("`toUnaryOperator`", best["own"], {"a `lambda` with `math.sqrt`": best["peer"]}, 1)


def new_text() -> Iterator[Row]:
    # More texts than a race gets through, so that no cache helps.
    numbers = range(10_000, 10_000 + 200 * NEW_TEXTS)
    texts = [f"sqrt(({x}+1)*({x}+2))" for x in numbers]
    names = {"sqrt": math.sqrt}
    assert peval(texts[-1]) == eval(texts[-1], names)
    own, peer = itertools.cycle(texts), itertools.cycle(texts)
    best = race(
        NEW_TEXTS,
        own=lambda: [peval(text) for text in itertools.islice(own, NEW_TEXTS)],
        peer=lambda: [eval(text, names) for text in itertools.islice(peer, NEW_TEXTS)],
    )
    yield Row("`peval` on new text", best["own"], {"`eval`": best["peer"]}, 4)


def columns(title: str, formula: str, in_python: str, threads: int) -> Row:
    xs = np.arange(1.0, COLUMN_ROWS + 1)
    vm, codes, code = (VM(), Compiler().compiler(formula), compile(in_python, "formula", "eval"))
    names = {"x": xs, "sqrt": np.sqrt, "sin": np.sin, "exp": np.exp, "log": np.log}
    vm.setThreads(threads)
    numexpr.set_num_threads(threads)
    np.testing.assert_allclose(vm.runAll(codes, {"x": xs}), eval(code, names), rtol=1e-13)
    best = race(
        COLUMN_ROWS,
        own=lambda: vm.runAll(codes, {"x": xs}),
        numexpr=lambda: numexpr.evaluate(in_python, {"x": xs}),
        NumPy=lambda: eval(code, names),
    )
    return Row(f"`runAll`, {title}, {threads} thread{'s' * (threads > 1)}", best.pop("own"), best, 2.5)


def orders() -> Any:
    rng = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "country": rng.choice(["DE", "FR", "US", "GB", "JP"], COLUMN_ROWS),
            "tier": rng.choice(["gold", "silver", "none"], COLUMN_ROWS),
            "price": rng.uniform(1, 100, COLUMN_ROWS),
            "qty": rng.integers(1, 10, COLUMN_ROWS),
        }
    )


def rule_by_where(frame: Any) -> Any:
    total = frame.price * frame.qty
    applies = ((frame.country == "DE") | (frame.country == "FR")) & (frame.tier != "none") & (total > 100)
    return np.where(applies, total * 0.9, total)


def rule_by_eval(frame: Any) -> Any:
    # It has no conditional expression.
    applies = frame.eval("(country == 'DE' | country == 'FR') & tier != 'none' & price * qty > 100")  # noqa: F841
    return frame.eval("price * qty * (1 - 0.1 * @applies)")


def rule_by_polars(frame: pl.DataFrame) -> Any:
    country, total = pl.col("country"), pl.col("price") * pl.col("qty")
    applies = ((country == "DE") | (country == "FR")) & (pl.col("tier") != "none") & (total > 100)
    return frame.select(pl.when(applies).then(total * 0.9).otherwise(total)).to_series()


def rule_on(title: str, frame: Any, peers: Mapping[str, Callable[[Any], Any]], target: float) -> Row:
    vm, codes = VM(), Compiler().compiler(RULE)
    vm.setThreads(1)
    numexpr.set_num_threads(1)
    for peer in peers.values():
        np.testing.assert_allclose(vm.runAll(codes, frame), peer(frame), rtol=1e-15)
    entrants = {name: functools.partial(peer, frame) for name, peer in peers.items()}
    best = race(COLUMN_ROWS, own=lambda: vm.runAll(codes, frame), **entrants)
    return Row(f"`runAll`, R on {title}, 1 thread", best.pop("own"), best, target)


def rules() -> Iterator[Row]:
    assert pl.thread_pool_size() == 1, "set POLARS_MAX_THREADS=1"
    frame, peers = (orders(), {"`DataFrame.eval`": rule_by_eval, "`numpy.where`": rule_by_where})
    yield rule_on("pandas", frame, peers, 3)
    # One object for each different text, as `read_csv` makes them.
    texts = {name: frame[name].astype("category").astype(object) for name in ("country", "tier")}
    yield rule_on("pandas with `object` texts", frame.assign(**texts), peers, 3)
    yield rule_on("polars", pl.from_pandas(frame), {"polars": rule_by_polars}, 1)


def sieve(n: int) -> int:
    flags, count = [1 for _ in range(n + 1)], 0
    for i in range(2, n + 1):
        if flags[i]:
            count += 1
            j = i * i
            while j <= n:
                flags[j] = 0
                j += i
    return count


def word_count(text: str) -> int:
    counts: dict[str, int] = {}
    for word in text.split(" "):
        counts[word] = counts.get(word, 0) + 1
    return len(counts)


def script_run(source: str, **variables: Any) -> Callable[[], object]:
    vm, codes = VM(), Compiler().compiler(source)
    for name, value in variables.items():
        vm.setVar(name, value)
    return lambda: vm.run(codes)


def scripts() -> Iterator[Row]:
    rng = random.Random(1)
    vocabulary = ["".join(rng.choices("etaoinshrdlu", k=rng.randrange(2, 9))) for _ in range(5_000)]
    text = " ".join(rng.choices(vocabulary, k=200_000))[: 1 << 20]
    cases: list[tuple[str, int, Callable[[], object], Callable[[], object]]] = [
        ("A sieve to 100,000, for each number", 100_000, script_run(SIEVE, n=100_000), lambda: sieve(100_000)),
        (
            "A word count over 1 MB, for each word",
            text.count(" "),
            script_run(WORD_COUNT, text=text),
            lambda: word_count(text),
        ),
    ]
    for title, rows, own, peer in cases:
        assert own() == peer()
        best = race(rows, own=own, CPython=peer)
        yield Row(title, best.pop("own"), best, 1)


def grid_in_cpp() -> Callable[[], float]:
    with tempfile.TemporaryDirectory() as folder:
        library = f"{folder}/grid.so"
        options = ["-O2", "-ffp-contract=off", "-shared", "-fPIC", "-x", "c++", "-", "-o", library]
        subprocess.run(["c++", *options], input=GRID_IN_CPP, text=True, check=True)
        grid = ctypes.CDLL(library).grid
    grid.restype = ctypes.c_double
    return functools.partial(grid, GRID_SIDE)


def escapes(crs: Any, cis: Any) -> Any:
    rounds = np.empty(len(crs))
    for row in range(len(crs)):
        cr, ci, x, y, n = crs[row], cis[row], 0.0, 0.0, 0.0
        while n < 200 and x * x + y * y <= 4:
            x, y = x * x - y * y + cr, 2 * x * y + ci
            n += 1
        rounds[row] = n
    return rounds


def mandelbrot() -> Iterator[Row]:
    points, own, by_hand = GRID_SIDE**2, script_run(GRID, side=GRID_SIDE), grid_in_cpp()
    assert own() == by_hand()
    best = race(points, own=own, peer=by_hand)
    yield Row("Mandelbrot, a grid in one run, for each point", best["own"], {"hand-written C++": best["peer"]}, 1 / 1.5)

    steps = 2.5 * np.arange(GRID_SIDE) / GRID_SIDE
    grid = {"cr": np.tile(-2 + steps, GRID_SIDE), "ci": np.repeat(-1.25 + steps, GRID_SIDE)}
    vm, codes, compiled = VM(), Compiler().compiler(ESCAPE + "n"), numba.njit(escapes)
    vm.setThreads(1)
    np.testing.assert_array_equal(vm.runAll(codes, grid), compiled(*grid.values()))
    best = race(points, own=lambda: vm.runAll(codes, grid), Numba=lambda: compiled(*grid.values()))
    yield Row("`runAll`, Mandelbrot, 1 thread", best.pop("own"), best, 1 / 1.5)


def growth() -> Iterator[str]:
    for change, source in GROWTH.items():
        few, many = script_run(source, n=100_000), script_run(source, n=1_000_000)
        assert many() == 1_000_000
        best = race(1_000_000, few=few, many=many)
        ratio = best["many"] / best["few"]
        verdict = "met" if ratio <= 12 else "missed"
        yield f"| `{change}` | {best['few']:.3g} | {best['many']:.3g} | {ratio:.1f} | at most 12 | {verdict} |"


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), platform.machine())


def main() -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    rows = [*main_loop(), *new_text()]
    for threads in sorted({1, min(cores, numexpr.MAX_THREADS)}):
        rows += [columns("main formula", ROOT, ROOT_IN_PYTHON, threads), columns("W", WAVE, WAVE_IN_PYTHON, threads)]
    rows += [*rules(), *scripts(), *mandelbrot()]
    libraries = ", ".join(f"{library.__name__} {library.__version__}" for library in (np, numexpr, numba, pd, pl))
    versions = f"Python {platform.python_version()}, {libraries}"
    print(f"Measured on {processor()}, {cores} logical cores; {versions}. W is `{WAVE}`.")
    print(f"R is `{RULE}`.\n")
    print("| Work | Peval, ns a row | Peers, ns a row | Times as fast as the quicker | Target | |")
    print("|---|---|---|---|---|---|", *rows, sep="\n")
    print("\n| In a script's loop | 100,000 times, ms | A million times, ms | Ratio | Target | |")
    print("|---|---|---|---|---|---|", *growth(), sep="\n")


if __name__ == "__main__":
    main()
