"""The language's cases, through every way that Python has to run them."""

import json
import pickle
import re
import struct
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path
from typing import Any

import Peval
import pytest
from Peval import Expression, PevalError
from Peval.compiler import Compiler
from Peval.Peval2 import decode, encode, peval, peval2
from Peval.runtime import VM
from support import PROJECT, Case, bits, outcome_of, read_cases, spelled

CORPUS = PROJECT.parent / "shared" / "corpus"
PRESETS = {name: VM().getVar(name) for name in ("ans", *"ABCDEFXYM")}


def compiled(case: Case) -> Any:
    return case.vm().run(case.compiler().compiler(case.source))


def listed(case: Case) -> Any:
    return case.vm().run(list(case.compiler().compiler(case.source)))


def decoded(case: Case) -> Any:
    return case.vm().run(decode(encode(case.compiler().compiler(case.source))))


def in_columns(case: Case) -> Any:
    numbers = {name: [value] * 3 for name, value in case.variables.items() if isinstance(value, int | float)}
    return case.vm().runAll(case.compiler().compiler(case.source), {"unused": [0.0] * 3} | numbers)[2]


def in_columns_of_any_kind(case: Case) -> Any:
    columns = {name: [value] * 3 for name, value in case.variables.items()}
    return VM().runAll(case.compiler().compiler(case.source), {"unused": [0.0] * 3} | columns)[2]


def pickled(case: Case) -> Any:
    try:
        expression = case.compiler().parse(case.source)
    except PevalError:
        return compiled(case)
    return pickle.loads(pickle.dumps(expression)).evaluate(PRESETS | case.variables)


def on_data(case: Case) -> Any:
    return Peval.peval(case.source, PRESETS, **case.variables)


def assignment(name: str, value: object) -> str:
    """In the plain reading where that can be, so that the variable counts as one that the host has set."""
    target = name if name.isidentifier() and not Compiler().check(f"{name} = 1") else f"`{name}`"
    if isinstance(value, int | float):
        return f"{target} = {Expression.parse('x').substitute('x', value)}"
    return f"{target} = {Peval.peval('str([value,])', value=value)}[0]"


def on_new_thread(evaluate: Callable[[str], object], case: Case) -> Any:
    def work() -> object:
        for name, value in case.variables.items():
            evaluate(assignment(name, value))
        evaluate("0")  # Resets `ans`.
        return evaluate(case.source)

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(work).result()


def by_peval2(case: Case) -> Any:
    return on_new_thread(peval2, case)


def by_peval(case: Case) -> Any:
    return on_new_thread(peval, case)


def holds(case: Case, outcome: str) -> bool:
    expected = case.expected
    if expected.startswith("!") or outcome.startswith("!"):
        return outcome == expected
    if case.is_decimal:
        return outcome == spelled(json.loads(expected, parse_float=Decimal, parse_int=Decimal))
    if expected.startswith(('"', "[", "{", "null")):
        return outcome == spelled(json.loads(expected))
    if expected.startswith("~"):
        return abs(bits(float(outcome)) - bits(float(expected[1:]))) <= 2
    middle, _, distance = expected.partition("±")
    return abs(float(outcome) - float(middle)) <= float(distance) if distance else outcome == spelled(float(middle))


def has_only_numbers(case: Case) -> bool:
    return all(isinstance(value, int | float) for value in case.variables.values())


def is_beyond_machine_code(case: Case, outcome: str) -> bool:
    """The machine code of a text such as `a + b` is for numbers, and must refuse other kinds."""
    if outcome != "!type" or has_only_numbers(case):
        return False
    with pytest.raises(PevalError) as caught:
        decoded(case)
    return "this code is for numbers" in str(caught.value)


def failures_of(case: Case) -> list[tuple[str, str, str]]:
    expected = outcome_of(compiled, case)
    if not holds(case, expected):
        return [(case.source, "compiled", expected)]
    wanted = dict.fromkeys([pickled], expected)
    if not case.is_decimal:
        wanted[by_peval2] = expected
        # An int has no negative zero.
        wanted |= dict.fromkeys([by_peval, on_data], re.sub(r"-(0\.0)\b", r"\1", expected))
    if not is_beyond_machine_code(case, outcome_of(decoded, case)):
        wanted |= dict.fromkeys([listed, decoded], expected)
    # An array of doubles has no null.
    wanted[in_columns] = "nan" if expected == "None" and not case.is_decimal else expected
    if not has_only_numbers(case):
        wanted[in_columns_of_any_kind] = wanted[in_columns]
    return [(case.source, way.__name__, got) for way in wanted if (got := outcome_of(way, case)) != wanted[way]]


def check_file(path: Path) -> None:
    cases = read_cases(path)
    assert cases
    assert [failure for case in cases for failure in failures_of(case)] == []


@pytest.mark.parametrize("path", sorted((PROJECT / "tests" / "cases").glob("*.tsv")), ids=lambda path: path.name)
def test_cases(path: Path) -> None:
    check_file(path)


@pytest.mark.skipif(not CORPUS.is_dir(), reason=f"no corpus at {CORPUS}")
def test_corpus() -> None:
    paths = sorted(CORPUS.glob("*.tsv"))
    assert paths
    for path in paths:
        check_file(path)


def test_bits_and_machine_code_are_those_of_every_binding() -> None:
    cases = read_cases(PROJECT / "tests" / "data" / "golden.tsv")
    assert cases
    for case in cases:
        expected = bits(*struct.unpack(">d", int(case.expected, 16).to_bytes(8)))
        assert bits(compiled(case)) == expected, case
        assert bits(in_columns(case)) == expected, case
        assert bits(case.vm().run(decode(case.code))) == expected, case
        assert encode(case.compiler().compiler(case.source)) == case.code.removesuffix("\n"), case
