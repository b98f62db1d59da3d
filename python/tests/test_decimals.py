"""`Compiler.decimal()`, beside Python's own `decimal`."""

import decimal
import math
import pickle
import random
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd  # type: ignore[import-untyped]
import polars as pl
import pyarrow as pa  # type: ignore[import-untyped]
import pytest
from Peval import Expression, PevalError
from Peval.compiler import Compiler
from Peval.Peval2 import compile, decode, encode
from Peval.runtime import VM
from support import DECIMAL128

money = Compiler.decimal()
LONG = Decimal("1234567890.123456789012345678901234")
WIDE = decimal.Context(prec=400)


def test_an_invoice_is_right_to_the_cent() -> None:
    rule = money.parse("round(price * 1.19, 2)")
    for price in (Decimal("2.50"), 2.5):
        assert repr(rule(price=price)) == repr(rule.toUnaryOperator("price")(price)) == "Decimal('2.98')"  # type: ignore[arg-type]
    assert repr(money.parse("[1.10, 1e3, {a: -0}]")()) == "[Decimal('1.1'), Decimal('1000'), {'a': Decimal('0')}]"
    assert VM().run(Compiler(money).compiler("0.1 + 0.2")) == Decimal("0.3")


@pytest.mark.parametrize(
    "number", [LONG, 2**53 + 1, 10**33 + 1, np.int64(2**62 + 1), Decimal("1e-400"), Decimal("1e400")]
)
def test_numbers_enter_and_leave_without_a_double(number: Any) -> None:
    exact = number if isinstance(number, Decimal) else Decimal(int(number))
    compiler, vm = Compiler.decimal(), VM()
    compiler.defineValues("same", 1, lambda x: x)
    compiler.defineValues("fetch", 0, lambda: number)
    vm.setVar("x", number)
    vm.setVar("r", {"xs": [number]})
    assert vm.run(compiler.compiler("y = x; [x, r.xs[0], same(x), fetch()]")) == [exact] * 4
    assert compiler.parse("[x, r.xs[0], sum(r.xs)]")(x=number, r={"xs": [number]}) == [exact] * 3
    assert compiler.parse("x").toFunction("x")(number) == vm.getVar("y") == exact
    assert repr(vm.getVar("x")) == repr(vm.run(compile("x"))) == repr(float(number))


def test_code_on_doubles_gets_what_float_gives() -> None:
    vm = VM()
    numbers: list[Any] = [Decimal("-0"), Decimal("1e999999999"), Decimal("NaN"), 2**200 + 2**147 + 1, Fraction(1, 3)]
    for number in numbers:
        vm.setVar("x", number)
        assert repr(vm.run(compile("x"))) == repr(Expression.parse("x")(x=number)) == repr(float(number))


def test_huge_numbers_are_rounded_or_refused_and_nan_is_null() -> None:
    same = money.parse("x")
    assert same(x=Decimal("0." + "3" * 1_000_000)) == Decimal("0." + "3" * 34)
    assert same(x=10**400 + 1) == Decimal("1e400")
    assert same(x=Decimal("1e-999999999")) == 0
    assert same(x=math.nan) is same(x=Decimal("NaN")) is None
    for number in (Decimal("1e999999999"), Decimal("Infinity"), 1 << 10_000_000, 10**6145, math.inf):
        with pytest.raises(PevalError) as caught:
            same(x=number)
        assert caught.value.kind == "value"


def test_rewriting_keeps_decimals_exact() -> None:
    rule = money.parse("x * 3")
    for filled in (rule.substitute("x", LONG), rule.simplify({"x": LONG})):
        assert filled() == eval(repr(filled))() == DECIMAL128.multiply(LONG, 3)


def test_stored_code_stays_decimal() -> None:
    rule = money.parse("1/3 + 0.1")
    codes = rule.compile()
    for twin in (decode(encode(codes)), pickle.loads(pickle.dumps(codes)), pickle.loads(pickle.dumps(rule)).compile()):
        assert VM().run(twin) == Decimal("0.4" + "3" * 33)


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_columns(make: Callable[[Any], Any]) -> None:
    table = make({"price": [Decimal("2.50"), None], "id": [2**53 + 1, 1], "rate": [0.19, 0.07]})
    expected: dict[str, list[Any]] = {
        "price == null ? null : round(price * (1 + rate), 2)": [Decimal("2.98"), None],
        "id + rate": [Decimal("9007199254740993.19"), Decimal("1.07")],
        "1 / (rate * 100)": [DECIMAL128.divide(1, 19), DECIMAL128.divide(1, 7)],
    }
    for text, values in expected.items():
        column = money.parse(text)(table)
        assert (column.to_pylist() if make is pa.table else list(column)) == values
        assert VM().runAll(money.compiler(text), table).tolist() == values
    assert VM().runAll(money.compiler("rate * 100"), table, np.empty(2)).tolist() == [19, 7]


def test_a_polars_column_never_rounds_a_result_to_fit() -> None:
    with pytest.raises(ValueError, match="round"):
        money.parse("x / 3")(x=pl.Series([1, 10**9]))
    assert money.parse("round(x / 3, 2)")(x=pl.Series([1, 10**9]))[1] == Decimal("333333333.33")


def rounded(x: Decimal, places: int, rounding: str) -> Decimal:
    return DECIMAL128.plus(x.quantize(Decimal(1).scaleb(-places), rounding, WIDE))


def floored_quotient(a: Decimal, b: Decimal) -> Decimal:
    """A quotient of more than 34 digits before the point has no decimals to lose, and is rounded once."""
    whole = math.floor(Fraction(a) / Fraction(b))
    return Decimal(whole) if abs(whole) <= 10**34 else DECIMAL128.divide(a, b)


def floored_remainder(a: Decimal, b: Decimal) -> Decimal:
    return DECIMAL128.plus(WIDE.subtract(a, WIDE.multiply(b, math.floor(Fraction(a) / Fraction(b)))))


ORACLES: dict[str, Callable[[Decimal, Decimal, int], object]] = {
    "a + b": lambda a, b, n: DECIMAL128.add(a, b),
    "a - b": lambda a, b, n: DECIMAL128.subtract(a, b),
    "a * b": lambda a, b, n: DECIMAL128.multiply(a, b),
    "a / b": lambda a, b, n: DECIMAL128.divide(a, b),
    "a // b": lambda a, b, n: floored_quotient(a, b),
    "abs(a) % abs(b)": lambda a, b, n: floored_remainder(a.copy_abs(), b.copy_abs()),
    "sqrt(abs(a))": lambda a, b, n: DECIMAL128.sqrt(a.copy_abs()),
    "sum(a, b, a)": lambda a, b, n: DECIMAL128.add(DECIMAL128.add(a, b), a),
    "[a < b, a == b, min(a, b)]": lambda a, b, n: [a < b, a == b, min(a, b)],
    "round(a, n)": lambda a, b, n: rounded(a, n, decimal.ROUND_HALF_UP),
    "floor(a)": lambda a, b, n: rounded(a, 0, decimal.ROUND_FLOOR),
    "ceil(a)": lambda a, b, n: rounded(a, 0, decimal.ROUND_CEILING),
    "trunc(a)": lambda a, b, n: rounded(a, 0, decimal.ROUND_DOWN),
    "num(str(a))": lambda a, b, n: a,
}


def random_decimal(rng: random.Random) -> Decimal:
    """Never zero. Runs of 9, 0 and 5 make carries and ties, and 15 to 17 digits are where doubles end."""
    alphabet = rng.choice(["0123456789", "0123456789", "09", "05", "9"])
    length = rng.choice([1, 2, 4, 15, 16, 17, 33, 34, rng.randint(1, 34)])
    digits = rng.choice("159") + "".join(rng.choices(alphabet, k=length - 1))
    return Decimal(f"{rng.choice('+-')}{digits}e{rng.choice([0, -2, -3, -length, rng.randint(-45, 20)])}")


@pytest.mark.parametrize("text", ORACLES)
def test_arithmetic_and_rounding_agree_with_python(text: str) -> None:
    rng, formula = random.Random(17), money.parse(text)
    for _ in range(2000):
        a, b, n = random_decimal(rng), random_decimal(rng), rng.randint(-3, 12)
        assert formula(a=a, b=b, n=n) == ORACLES[text](a, b, n), (a, b, n)


def test_polars_keeps_the_digits_inside_lists_and_records() -> None:
    frame = pl.DataFrame({"x": [100, 15]})
    taxes = money.parse("map(r in [0.19, 0.07], round(x * r, 2))")(frame)
    assert taxes.to_list() == [[19, 7], [Decimal("2.85"), Decimal("1.05")]]
    assert money.parse("{half: x / 2}")(frame).to_list() == [{"half": 50}, {"half": Decimal("7.5")}]
    assert money.parse("x > 20 ? [] : [x / 2, null]")(frame).to_list() == [[], [Decimal("7.5"), None]]
    with pytest.raises(TypeError, match="float and str"):
        Expression.parse("x > 20 ? ['a', 'b'] : [2, 3]")(frame)
