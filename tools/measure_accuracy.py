"""Measures the error of the math functions against MPFR, and prints the table in docs/accuracy.md.

Needs gmpy2 and numpy. Exits with 1 if a function passes its bound.
"""

import argparse
import math
import subprocess
import sys
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

Doubles = NDArray[np.float64]
Exact = Any  # gmpy2's numbers have no type annotations.

ROOT = Path(__file__).resolve().parent.parent
SAMPLE = ROOT / "tests" / "data" / "accuracy.tsv"
SAMPLE_POINTS_PER_FAMILY = 5


class Draw:
    """Seeded families of arguments, each of the same length."""

    def __init__(self, seed: str, count: int) -> None:
        self.random = np.random.default_rng(zlib.crc32(seed.encode()))
        self.count = count

    def uniform(self, low: float, high: float) -> Doubles:
        return self.random.uniform(low, high, self.count)

    def whole(self, low: int, high: int) -> Doubles:
        return self.random.integers(low, high, self.count, endpoint=True).astype(np.float64)

    def sizes(self, low: int = -1074, high: int = 1023) -> Doubles:
        """Positive numbers whose binary exponents are spread evenly."""
        return np.ldexp(self.uniform(1, 2), self.whole(low, high).astype(np.int32))

    def signed(self, low: int = -1074, high: int = 1023) -> Doubles:
        return np.copysign(self.sizes(low, high), self.uniform(-1, 1))

    def near_one(self) -> Doubles:
        return 1 + self.signed(-53, -4)

    def near_right_angles(self) -> Doubles:
        right_angle = gmpy2.const_pi() / 2
        nearest = np.array([float(int(multiple) * right_angle) for multiple in self.sizes(0, 40)])
        neighbours: Doubles = nearest + np.spacing(nearest) * self.whole(-2, 2)
        return neighbours

    def exponents(self, bases: Doubles, low: float, high: float) -> tuple[Doubles, Doubles]:
        """Pairs the bases with exponents that put the logarithm of the power in a range."""
        return bases, self.uniform(low, high) / np.log(np.where(bases == 1, 2, bases))


Families = list[Doubles] | list[tuple[Doubles, Doubles]]


def angles(draw: Draw) -> Families:
    moderate = [draw.uniform(-0.2, 0.2), draw.uniform(-1000, 1000), draw.signed(-30, 37)]
    return [*moderate, draw.signed(), draw.signed(-1074, -1000), draw.near_right_angles()]


def growth_rates(draw: Draw) -> Families:
    edges = [draw.uniform(-746, -707), draw.uniform(707, 711)]
    return [draw.uniform(-2, 2), draw.uniform(-746, 711), draw.signed(-60, 5), draw.signed(), *edges]


def positives(draw: Draw) -> Families:
    moderate = [draw.uniform(0.98, 1.02), draw.uniform(0.5, 2), draw.uniform(0, 1000)]
    return [*moderate, draw.near_one(), draw.sizes(), draw.sizes(-1074, -1023)]


def reals(draw: Draw) -> Families:
    return [draw.uniform(-1, 1), draw.uniform(-4, 4), draw.signed(-30, 30), draw.signed(), draw.near_one()]


def powers(draw: Draw) -> Families:
    return [
        (draw.uniform(0, 100), draw.uniform(-20, 20)),
        (draw.signed(-140, 140), draw.whole(-9, 9)),
        (draw.uniform(-10, 10), draw.whole(-330, 330)),
        (draw.sizes(), draw.whole(-3, 3) / 2),
        draw.exponents(draw.sizes(), -746, 711),
        draw.exponents(draw.near_one(), -746, 711),
        draw.exponents(draw.uniform(0.98, 1.02), -100, 100),
        draw.exponents(draw.uniform(0.98, 1.02), 690, 711),
        draw.exponents(draw.uniform(0, 4), -746, -700),
    ]


def pairs(draw: Draw) -> Families:
    sides = draw.signed(-1074, 1020)
    moderate = draw.uniform(-10, 10), draw.uniform(-10, 10)
    return [moderate, (draw.signed(), draw.signed()), (sides, sides * draw.uniform(-4, 4))]


def positive_pairs(draw: Draw) -> Families:
    moderate = draw.uniform(0, 1000), draw.uniform(0, 20)
    return [moderate, (draw.sizes(), draw.sizes()), (draw.near_one(), draw.near_one())]


def gamma_arguments(draw: Draw) -> Families:
    return [draw.uniform(0, 4), draw.uniform(-10, 10), draw.uniform(-185, 172), draw.signed(-60, 7), draw.near_one()]


def error_arguments(draw: Draw) -> Families:
    return [draw.uniform(-1, 1), draw.uniform(-6, 6), draw.uniform(0, 28), draw.signed(-1074, 5)]


def moderate_rates(draw: Draw) -> Families:
    return [draw.uniform(-2, 2), draw.uniform(-710, 710), draw.signed(-60, 5)]


def beyond_two(draw: Draw) -> Families:
    return [draw.uniform(2, 10), draw.signed(1, 30), draw.signed(1, 1023)]


def choices(draw: Draw) -> Families:
    return [
        (draw.whole(0, 100), draw.whole(0, 100)),
        (draw.whole(500, 1100), draw.whole(0, 500)),
        (np.floor(draw.sizes(0, 62)), draw.whole(0, 30)),
    ]


def count_of(count: Callable[[int, int], int]) -> Callable[..., Exact]:
    return lambda n, k: gmpy2.mpfr(count(int(n), int(k)))


@dataclass(frozen=True)
class Function:
    formula: str
    exact: Callable[..., Exact]
    families: Callable[[Draw], Families]
    bound: int


FUNCTIONS = [
    *(Function(f"{name}(x)", getattr(gmpy2, name), angles, 1) for name in ("sin", "cos", "tan")),
    Function("exp(x)", gmpy2.exp, growth_rates, 1),
    Function("ln(x)", gmpy2.log, positives, 1),
    Function("log10(x)", gmpy2.log10, positives, 1),
    Function("log2(x)", gmpy2.log2, positives, 1),
    Function("pow(x, y)", lambda x, y: x**y, powers, 1),
    *(Function(f"{name}(x)", getattr(gmpy2, name), growth_rates, 3) for name in ("sinh", "cosh", "tanh")),
    *(
        Function(f"{name}(x)", getattr(gmpy2, name), reals, 3)
        for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh", "cbrt")
    ),
    Function("atan2(x, y)", gmpy2.atan2, pairs, 3),
    Function("hypot(x, y)", gmpy2.hypot, pairs, 3),
    Function("log(x, y)", lambda x, y: gmpy2.log(x) / gmpy2.log(y), positive_pairs, 3),
    *(Function(f"{name}(x)", getattr(gmpy2, name), angles, 3) for name in ("cot", "sec", "csc")),
    *(Function(f"{name}(x)", getattr(gmpy2, name), moderate_rates, 4) for name in ("coth", "sech", "csch")),
    Function("acot(x)", lambda x: gmpy2.atan(1 / x), reals, 3),
    Function("acoth(x)", lambda x: gmpy2.atanh(1 / x), beyond_two, 3),
    Function("rad(x)", gmpy2.radians, reals, 3),
    Function("deg(x)", gmpy2.degrees, reals, 3),
    Function("expm1(x)", gmpy2.expm1, growth_rates, 3),
    Function("log1p(x)", gmpy2.log1p, reals, 3),
    Function("erf(x)", gmpy2.erf, error_arguments, 3),
    Function("erfc(x)", gmpy2.erfc, error_arguments, 4),
    Function("tgamma(x)", gmpy2.gamma, gamma_arguments, 10),
    Function("lgamma(x)", lambda x: gmpy2.lgamma(x)[0], positives, 3),
    Function("nCr(x, y)", count_of(math.comb), choices, 1),
    Function("nPr(x, y)", count_of(math.perm), choices, 1),
]


@dataclass(frozen=True)
class Point:
    arguments: list[float]
    nearest: float
    # From the nearest double to the true value, in ULP.
    offset: float
    ulp: float

    def error(self, result: float) -> float:
        if not math.isfinite(self.nearest) or not math.isfinite(result):
            return 0 if repr(result) == repr(self.nearest) else math.inf
        return abs((result - self.nearest) / self.ulp - self.offset)


def true_value(function: Function, arguments: list[float]) -> Point:
    exact = function.exact(*map(gmpy2.mpfr, arguments))
    nearest = float(exact)
    if not math.isfinite(nearest):
        return Point(arguments, nearest, 0, 1)
    # Just below a power of two, the unit is that of the doubles below it.
    ulp = math.ulp(math.nextafter(nearest, 0) if abs(exact) < abs(nearest) else nearest)
    return Point(arguments, nearest, float((exact - nearest) / ulp), ulp)


def argument_rows(function: Function, per_family: int) -> Doubles:
    families = function.families(Draw(function.formula, per_family))
    return np.concatenate([np.atleast_2d(family).T for family in families])


def evaluate(driver: Path, function: Function, rows: Doubles) -> list[float]:
    x_and_y = rows[:, [0, -1]].astype("<f8").tobytes()
    output = subprocess.run([driver, function.formula], input=x_and_y, stdout=subprocess.PIPE, check=True).stdout
    results: list[float] = np.frombuffer(output, "<f8").tolist()
    return results


def measure(driver: Path, function: Function, points: int) -> bool:
    family_count = len(function.families(Draw("", 1)))
    rows = argument_rows(function, math.ceil(points / family_count / (1 if function.bound == 1 else 4)))
    results = evaluate(driver, function, rows)
    errors = np.array([true_value(function, row).error(got) for row, got in zip(rows.tolist(), results, strict=True)])
    worst = ", ".join(map(repr, rows[errors.argmax()].tolist()))
    figures = f"{len(rows):,} | {function.bound} | {errors.max():.3f} | {np.mean(errors <= 0.5):.2%}"
    print(f"| `{function.formula}` | {figures} | {worst} |", flush=True)
    return bool(errors.max() < function.bound)


def sample_lines() -> Iterator[str]:
    yield "# Written by tools/measure_accuracy.py --write-sample. The true value is nearest + offset * ulp.\n"
    yield "# formula\tbound\tx\ty\tnearest\toffset\tulp\n"
    for function in FUNCTIONS:
        for row in argument_rows(function, SAMPLE_POINTS_PER_FAMILY).tolist():
            point = true_value(function, row)
            fields = function.formula, function.bound, row[0], row[-1], point.nearest, f"{point.offset:.4f}", point.ulp
            yield "\t".join(map(str, fields)) + "\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the functions to measure (default: all)")
    parser.add_argument("--points", type=int, default=1_000_000, help="for each 1-ULP function; a quarter for others")
    parser.add_argument("--driver", type=Path, default=ROOT / "target" / "release" / "examples" / "accuracy")
    parser.add_argument("--write-sample", action="store_true", help="rewrite the tests' sample instead of measuring")
    options = parser.parse_args()
    gmpy2.get_context().precision = 120
    if options.write_sample:
        SAMPLE.write_text("".join(sample_lines()), encoding="utf-8")
        return 0
    print("| Function | Points | Bound | Largest error | Correctly rounded | Worst argument |")
    print("|---|--:|--:|--:|--:|---|")
    chosen = [each for each in FUNCTIONS if not options.names or each.formula.partition("(")[0] in options.names]
    within_bounds = [measure(options.driver, function, options.points) for function in chosen]
    return 0 if all(within_bounds) else 1


if __name__ == "__main__":
    sys.exit(main())
