"""Bad formulas raise PevalError, and misuse raises Python's usual exceptions."""

import itertools
import pickle
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pytest
from Peval import Expression, PevalError
from Peval.compiler import Compiler
from Peval.Peval2 import compile, decode, encode, peval, peval2
from Peval.runtime import VM, Apply, Const

READERS: list[Callable[[str], object]] = [peval, peval2, lambda text: Expression.parse(text).evaluate()]


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("1 + sqr(1, 2)", "name", "sqr"),
        ("（１＋２）× 𝑥𝑦", "name", "𝑥𝑦"),
        ("1 + \ud800 + 2", "syntax", "\ud800"),
        ("# \ud83d\ude00 😀\n1 + nothing", "name", "nothing"),
        ("1 + \0", "syntax", "\0"),
    ],
    ids=["function", "astral", "surrogate", "after surrogates", "nul"],
)
def test_the_span_is_in_python_indices(read: Callable[[str], object], text: str, kind: str, cause: str) -> None:
    with pytest.raises(PevalError) as caught:
        read(text)
    assert (caught.value.kind, text[caught.value.start : caught.value.end]) == (kind, cause)


def test_an_error_is_a_value_error_with_a_report_and_pickles() -> None:
    with pytest.raises(ValueError) as caught:
        peval("1 + sqrt(1, 2)")
    twin = pickle.loads(pickle.dumps(caught.value))
    assert "1 + sqrt(1, 2)" in str(twin) and "\x1b" not in str(twin)
    assert (type(twin), twin.kind, vars(twin)) == (PevalError, "arity", vars(caught.value))


def test_check_lists_errors_and_defines_nothing() -> None:
    compiler, text = Compiler(), "f(a) = a; f(x) + y + z"
    assert [text[error.start : error.end] for error in compiler.check(text, {"x"})] == ["y", "z"]
    assert [error.kind for error in compiler.check("f(1, 2)")] == ["name"]


@pytest.mark.parametrize("read", READERS)
def test_limits_hold_on_a_small_stack(read: Callable[[str], object]) -> None:
    usual = threading.stack_size(256 << 10)
    try:
        with ThreadPoolExecutor(1) as thread:
            assert thread.submit(read, "abs(" * 990 + "1" + ")" * 990).result() == 1
            assert thread.submit(read, "1+" * 50_000 + "1").result() == 50_001
            for text in ("(" * 100_000 + "1", "1+" * 3_000_000 + "1"):
                error = thread.submit(read, text).exception()
                assert isinstance(error, PevalError) and error.kind == "limit"
    finally:
        threading.stack_size(usual)


MISUSES: list[tuple[Callable[..., object], tuple[Any, ...], type[Exception]]] = [
    (peval, (None,), TypeError),
    (peval, (b"1",), TypeError),
    (decode, (".nonsense",), PevalError),
    (encode, ([1],), TypeError),
    (VM().run, (), TypeError),
    (VM().run, (compile("1"), 1), TypeError),
    (VM().run, ("1+1",), TypeError),
    (VM().run, (None,), TypeError),
    (VM().run, ([None],), TypeError),
    (VM().run, (itertools.repeat(Const(1, 0)),), TypeError),
    (VM.run, (None, compile("1")), TypeError),
    (VM().setVar, ("x",), TypeError),
    (VM().setVar, (1, 1), TypeError),
    (VM().setVar, ("x", b"1"), TypeError),
    (VM().setVar, ("x", 1j), TypeError),
    (VM().setVar, ("x", 10**400), OverflowError),
    (VM().setVar, ("back`quote", 1), ValueError),
    (VM().setVar, ("\ud800", 1), ValueError),
    (VM().getVar, ("nothing",), PevalError),
    (VM().setStepLimit, (-1,), ValueError),
    (VM().setMemoryLimit, (-1,), ValueError),
    (VM().setThreads, (0,), ValueError),
    (Const, (1, 0.5), TypeError),
    (Apply, ("abs",), TypeError),
    (Compiler, (1,), TypeError),
    (Compiler().check, ("x", "x"), TypeError),
    (Compiler().check, ("x", itertools.repeat("x")), TypeError),
    (Compiler().define, ("1 + 1",), PevalError),
    (Compiler().define, ("f", 1), TypeError),
    (Compiler().define, ("f", -1, abs), ValueError),
    (Compiler().define, ("f", 2**40, abs), ValueError),
    (Compiler().define, ("f", max), TypeError),
    (Compiler().define, ("f", lambda *values: 0), TypeError),
    (Compiler().define, ("1f", abs), ValueError),
    (Compiler().defineValues, ("f", -2, abs), ValueError),
    (Compiler().defineValues, ("f", 1, 1), TypeError),
    (Expression, (), TypeError),
    (Expression.parse, ("x = 1",), PevalError),
    (Expression.parse("x").evaluate, ([1],), TypeError),
    (Expression.parse("x").substitute, ("x", 1j), TypeError),
    (Expression.parse("x").toFunction, ("x", "x"), ValueError),
    (Expression.parse("x").toUnaryOperator, ("y",), PevalError),
    (Expression.parse("x").toUnaryOperator("x"), (1, 2), TypeError),
    (Expression.parse("x").toFunction("x"), (range(10**12),), TypeError),
]


@pytest.mark.parametrize(("function", "arguments", "expected"), MISUSES)
def test_misuse(function: Callable[..., object], arguments: tuple[Any, ...], expected: type[Exception]) -> None:
    with pytest.raises(expected) as caught:
        function(*arguments)
    assert caught.type is expected
