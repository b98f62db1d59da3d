"""Formulas on the caller's own mappings and objects."""

import collections
import dataclasses
import io
import pickle
import sys
import types
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pandas as pd  # type: ignore[import-untyped]
import polars as pl
import pytest
from Peval import Expression, Peval2, PevalError, peval
from Peval.compiler import Compiler
from Peval.runtime import VM

Row = collections.namedtuple("Row", "price qty")

WAYS: list[Callable[[str, Any], Any]] = [
    peval,
    lambda text, data: Expression.parse(text)(data),
    lambda text, data: Expression.parse(text).evaluate(data),
]


class Lazy(Mapping[str, object]):
    def __init__(self, **entries: object) -> None:
        self.entries = entries
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> object:
        value = self.entries[name]
        self.read.add(name)
        return value

    def __iter__(self) -> Iterator[str]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)


class Order:
    def __init__(self) -> None:
        self.total = 120
        self.customer = types.SimpleNamespace(tier="gold", last_order=self)
        self._secret = 1

    @property
    def broken(self) -> int:
        raise AttributeError("a mistake in the property")

    def cancel(self, _reason: object = None) -> None:
        raise AssertionError


@pytest.mark.parametrize("run", WAYS)
def test_data_is_a_mapping_or_an_object(run: Callable[[str, Any], Any]) -> None:
    entries = {"price": 2, "qty": 3}
    row = Row(2, 3)
    for data in (entries, Lazy(**entries), types.SimpleNamespace(**entries), row, pd.Series(entries)):
        assert run("price * qty", data) == 6
    for wrong in ([1], "text", 1, sys):
        with pytest.raises(TypeError, match="mapping"):
            run("1", wrong)


@pytest.mark.parametrize("run", WAYS)
def test_only_what_is_named_is_touched(run: Callable[[str, Any], Any]) -> None:
    inner = Lazy(a=1, b=object())
    data = Lazy(order=Order(), inner=inner, unused=object())
    assert run("order.customer.tier + (order.total + inner.a) + (inner.c ?? '!')", data) == "gold121!"
    assert (data.read, inner.read) == ({"order", "inner"}, {"a"})
    counts: dict[str, int] = collections.defaultdict(int)
    assert (run("x ?? 5", counts), counts) == (5, {})


@pytest.mark.parametrize("run", WAYS)
def test_a_missing_name_gets_a_suggestion_and_never_a_preset(run: Callable[[str, Any], Any]) -> None:
    for text, kind, advice in [("totl", "name", "total"), ("customer.teir", "value", "tier"), ("D", "name", "D")]:
        with pytest.raises(PevalError, match=f"`{advice}`") as caught:
            run(text, Order())
        assert caught.value.kind == kind


@pytest.mark.parametrize(
    "text", ["_secret", "cancel", "cancel(1)", "order.cancel", "order.cancel()", "order.__class__", "order._secret"]
)
def test_no_formula_reaches_a_method_or_a_private_attribute(text: str) -> None:
    data: Any = Order()
    data.order = Order()
    with pytest.raises(PevalError):
        peval(text, data)


def test_only_what_a_run_reaches_is_read() -> None:
    order = Order()
    items = [types.SimpleNamespace(price=price, order=order, junk=object()) for price in (2, 3)]
    assert peval("sum(i in items, i.price) + len(items)", items=items) == 7
    assert peval("map(i in items, i.price) + [items[-1].price]", items=collections.deque(items)) == [2, 3, 3]
    assert peval("total > 0 ? 1 : broken", order) == peval("o.total > 0 ? 1 : o.broken", o=order) == 1


def test_no_formula_reaches_into_python_itself() -> None:
    for text in ("v.gi_frame.f_globals", "m.modules"):
        with pytest.raises(TypeError):
            peval(text, v=(x for x in [1]), m=sys)


def test_an_exception_of_a_property_passes_through() -> None:
    with pytest.raises(AttributeError, match="a mistake in the property"):
        peval("try { order.broken ?? 0 } except { 1 }", order=Order())


def test_names_are_matched_as_the_language_spells_them() -> None:
    assert peval("é + x + `Unit Price` + a.b", {"e\u0301": 1, "ｘ": 2, "Unit Price": 3, "a.b": 4, 5: 0}) == 10


@pytest.mark.parametrize("run", WAYS)
@pytest.mark.parametrize("make", [collections.OrderedDict, collections.UserDict, types.MappingProxyType])
def test_the_keys_of_any_mapping_are_normalized(run: Callable[[str, Any], Any], make: Callable[[Any], Any]) -> None:
    data = make({"ｘ": 1, "ｅ": 2})
    assert [run(text, data) for text in ("ｘ", "x", "ｅ", "e")] == [1, 1, 2, 2]


def test_a_call_reads_an_entry_of_a_lazy_mapping_once_and_lists_no_keys() -> None:
    reads = []

    class Costly(collections.UserDict[str, object]):
        def __getitem__(self, name: str) -> object:
            reads.append(name)
            return super().__getitem__(name)

        def __iter__(self) -> Iterator[str]:
            raise AssertionError

    assert Expression.parse("order.total + x + y")(Costly(order={"total": 1}, x=2, y=3, z=4), y=30) == 33
    assert reads == ["order", "x"]


@pytest.mark.parametrize("run", WAYS)
@pytest.mark.parametrize(
    "items", [lambda _: [], lambda _: ["ab", "cd"], lambda _: [("pen", 2)], lambda _: 3, lambda _, kind: [kind]]
)
def test_an_items_method_hides_no_field(run: Callable[[str, Any], Any], items: Callable[..., object]) -> None:
    declared = dataclasses.make_dataclass("Declared", ["discount"], namespace={"items": items})
    plain = type("Plain", (), {"discount": 5, "items": items})
    assert run("discount ?? 0", declared(5)) == run("discount ?? 0", plain()) == 5
    assert Expression.parse("discount").simplify(declared(5))() == 5


@pytest.mark.parametrize("run", WAYS)
def test_the_pairs_of_an_items_method_are_variables(run: Callable[[str, Any], Any]) -> None:
    @dataclasses.dataclass
    class Scaled:
        x: Any

        def items(self) -> list[tuple[str, object]]:
            return [("x", self.x + 1), ("y", 10)]

    assert run("x + y", Scaled(1)) == 12
    with pytest.raises(TypeError, match="NoneType"):
        run("y ?? 0", Scaled(None))


@pytest.mark.parametrize("cell", [pd.Period("2024-01"), pd.Interval(0, 1), pd.Timedelta(1, "D"), pl.col("a")])
def test_objects_of_pandas_and_polars_are_no_records(cell: object) -> None:
    for text in ("x", "x.a ?? 0"):
        with pytest.raises(TypeError, match=f"(?i)class {type(cell).__name__}"):
            peval(text, x=cell)
        with pytest.raises(TypeError, match=f"(?i)class {type(cell).__name__}"):
            peval(text, pd.DataFrame({"x": [cell]}))


def test_a_lazy_frame_has_to_be_collected() -> None:
    lazy, rule = pl.DataFrame({"a": [5]}).lazy(), Expression.parse("a ?? 0")
    on_columns: list[Callable[[str, Any], Any]] = [
        lambda _, data: VM().runAll(rule.compile(), data),
        lambda _, data: rule(data, b=pl.Series([1])),
    ]
    for run in WAYS + on_columns:
        with pytest.raises(TypeError, match=r"collect\(\)"):
            run("a ?? 0", lazy)
    assert rule(lazy.collect()).to_list() == [5]


def test_peval_keeps_no_state_and_keywords_come_first() -> None:
    data = {"x": 1, "xs": [1]}
    assert peval("f(a) = 2a; x = f(x); xs[0] = 9; x + text + data", data, x=5, text=1, data=2) == 13
    assert data == {"x": 1, "xs": [1]}
    for text in ("x", "ans", "f(1, 2)"):
        with pytest.raises(PevalError):
            peval(text)
    assert pickle.loads(pickle.dumps(peval)) is peval


def test_callables_are_functions_for_one_call() -> None:
    assert peval("f(2) + sin('a', 'b')", {"f": lambda x: [x]}, sin=lambda *parts: parts) == [2, "a", "b"]
    assert [peval("f(3)", f=f) for f in (lambda x: x + 1, 2, lambda x: -x)] == [4, 6, -3]
    assert peval("3km", km=lambda x: 1000 * x) == 3000


@pytest.mark.parametrize("run", [peval, Peval2.peval])
def test_print_goes_to_sys_stdout(run: Callable[[str], Any], monkeypatch: pytest.MonkeyPatch) -> None:
    stream = io.StringIO()
    monkeypatch.setattr(sys, "stdout", stream)
    assert run("n = sum(k in 1..50000, 1); print('a', n, [2, 'b'])") is None
    assert stream.getvalue() == 'a 50000 [2, "b"]\n'
    stream.close()
    with pytest.raises(ValueError, match="closed file"):
        run("try { print(1) } except { 0 }")


def test_a_compiler_has_no_print_and_nobody_has_input() -> None:
    assert [error.kind for error in Compiler().check("print(1, 2)")] == ["name"]
    with pytest.raises(PevalError):
        peval("input()")
