"""Texts, lists, records and None, on their way in and out."""

import array
import collections
import dataclasses
import datetime
import enum
import functools
import os
import sys
import types
import uuid
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd  # type: ignore[import-untyped]
import pytest
from Peval import Peval2, PevalError, peval
from Peval.Peval2 import compile
from Peval.runtime import VM
from support import run_python

Point = collections.namedtuple("Point", "x y")
Colour = enum.Enum("Colour", "RED")
Level = enum.IntEnum("Level", "LOW")
Country = enum.StrEnum("Country", {"GERMANY": "DE"})


@dataclasses.dataclass(slots=True)
class Item:
    price: float
    qty: int

    @property
    def total(self) -> float:
        return self.price * self.qty


class Account:
    currency = "EUR"

    def __init__(self) -> None:
        self.owner = "Ada"
        self._pin = 1234

    @functools.cached_property
    def balance(self) -> int:
        return 5

    def close(self) -> None:
        raise AssertionError


class Metres:
    def __float__(self) -> float:
        return 2.5


CONVERSIONS: list[tuple[object, object]] = [
    ("größe 😀\0", "größe 😀\0"),
    (None, None),
    ([1, "a", None, [True]], [1.0, "a", None, [1.0]]),
    ((1, 2), [1.0, 2.0]),
    ({3}, [3.0]),
    (range(2), [0.0, 1.0]),
    (collections.deque([Decimal("0.5")]), [0.5]),
    (array.array("i", [1]), [1.0]),
    (np.array([7]), [7.0]),
    (np.array([[1, 2], [3, 4]]), [[1.0, 2.0], [3.0, 4.0]]),
    (np.array(["a", "1"]), ["a", "1"]),
    (np.ma.array([1, 2], mask=[False, True]), [1.0, None]),
    (np.array(2), 2.0),
    (np.str_("12"), "12"),
    (np.bool_(True), 1.0),
    (np.array(["2026-01-02"], "M8[ns]"), ["2026-01-02T00:00:00"]),
    (pd.Series([1, None], dtype="Int64"), [1.0, None]),
    (pd.NaT, None),
    ({"b": 1, "a": {"unit price": []}}, {"b": 1.0, "a": {"unit price": []}}),
    (types.MappingProxyType({"a": 1}), {"a": 1.0}),
    (types.SimpleNamespace(a=1, _b=2), {"a": 1.0}),
    (Point(1, 2), {"x": 1.0, "y": 2.0}),
    (Item(2, 3), {"price": 2.0, "qty": 3.0, "total": 6.0}),
    (Account(), {"owner": "Ada", "currency": "EUR", "balance": 5.0}),
    (Metres(), 2.5),
    (Level.LOW, 1.0),
    (Colour.RED, "RED"),
    (Country.GERMANY, "DE"),
    (datetime.date(2026, 1, 2), "2026-01-02"),
    (np.datetime64("2026-01-02T03:04:05", "ns"), "2026-01-02T03:04:05"),
    (np.datetime64("2026-01-02"), "2026-01-02"),
    (uuid.UUID(int=1), "00000000-0000-0000-0000-000000000001"),
]


@pytest.mark.parametrize(("given", "expected"), CONVERSIONS)
def test_conversions(given: object, expected: object) -> None:
    vm = VM()
    vm.setVar("v", given)
    assert repr(vm.getVar("v")) == repr(vm.run(compile("v"))) == repr(expected)
    assert peval("v", v=given) == expected


@pytest.mark.parametrize(
    "given", [b"a", 1j, os, int, len, lambda: 1, (x for x in [1]), sys._getframe(), object(), {1: 2}]
)
def test_what_is_no_value_is_refused_by_name(given: object) -> None:
    vm = VM()
    vm.setVar("v", 1)
    with pytest.raises(TypeError, match="`inner`"):
        vm.setVar("v", [{"inner": given}])
    assert vm.getVar("v") == 1


def test_values_are_copied_both_ways() -> None:
    vm, original = VM(), {"xs": [1]}
    vm.setVar("r", original)
    original["xs"].append(2)
    vm.getVar("r")["xs"].append(3)
    assert vm.run(compile("r.xs += [4]; r")) == {"xs": [1, 4]}
    assert original == {"xs": [1, 2]}


def test_a_variable_may_change_its_kind_between_runs() -> None:
    vm, codes = VM(), compile("x + x")
    for value, expected in [(1, 2), (1, 2), ("a", "aa"), ([1], [1, 1]), (2, 4)]:
        vm.setVar("x", value)
        assert vm.run(codes) == expected


def test_the_one_line_functions_give_any_value() -> None:
    assert repr(Peval2.peval("{a: [1, 0.5], b: null}")) == repr({"a": [1, 0.5], "b": None})
    assert Peval2.peval("len(ans)") == 2
    assert repr(Peval2.peval2("[1, 'a']")) == "[1.0, 'a']"


@pytest.mark.parametrize("given", ["\ud800", ["a\udfff"], {"\ud800": 1}])
def test_a_lone_surrogate_in_a_value_is_an_error(given: object) -> None:
    with pytest.raises(PevalError) as caught:
        VM().setVar("v", given)
    assert caught.value.kind == "value"


def test_a_lone_surrogate_in_quotes_is_an_error() -> None:
    with pytest.raises(PevalError) as caught:
        peval("# it's \ud800\n'a\ud800'")
    assert (caught.value.kind, caught.value.start) == ("value", 11)


def test_endless_data_is_a_quick_limit_error_on_a_small_stack() -> None:
    script = """
        import threading, types
        from Peval import PevalError, peval
        from Peval.runtime import VM

        cycle, owner, doubled, deep = [], types.SimpleNamespace(), [], []
        cycle.append(cycle)
        owner.self = owner
        for _ in range(60):
            doubled = [doubled, doubled]
        for _ in range(100):
            deep = [deep]

        def attempt():
            for value in (cycle, owner, doubled, deep, range(10**15)):
                for use in (lambda: VM().setVar("v", value), lambda: peval("v", v=value)):
                    try:
                        use()
                    except PevalError as error:
                        print(error.kind)

        threading.stack_size(256 << 10)
        threading.Thread(target=attempt).start()
    """
    assert run_python(script).split() == ["limit"] * 10


def test_the_memory_limit() -> None:
    vm = VM()
    vm.setMemoryLimit(10_000)
    vm.setVar("s", "a" * 100)
    uses: list[Any] = [
        lambda: vm.setVar("s", "a" * 20_000),
        lambda: vm.setVar("s", np.broadcast_to(1.0, 10**12)),
        lambda: vm.run(compile("while (1) { s += s }")),
    ]
    for use in uses:
        with pytest.raises(PevalError, match="10000 bytes") as caught:
            use()
        assert (caught.value.kind, vm.getVar("s")) == ("limit", "a" * 100)


def test_clear_leaves_pi_and_e() -> None:
    vm = VM()
    vm.setVar("s", "a")
    vm.setVar("pi", 3)
    vm.clear()
    assert vm.run(compile("[pi > 3.14, s ?? 0, D ?? 0]")) == [1, 0, 0]


def test_a_vm_shows_small_values() -> None:
    vm = VM()
    vm.setVar("s", "1")
    vm.setVar("xs", range(1000))
    assert repr(vm) == '<VM s="1" xs=<a list>>'
