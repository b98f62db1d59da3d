"""Rules on the tables of pandas, polars and pyarrow, with texts, gaps, scalars and broadcasting."""

import collections
import datetime
import io
import random
import types
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd  # type: ignore[import-untyped]
import polars as pl
import pyarrow as pa  # type: ignore[import-untyped]
import pytest
from Peval import Expression, PevalError, peval
from Peval.Peval2 import compile
from Peval.runtime import VM
from support import run_python, spelled

parse = Expression.parse
Columns = dict[str, list[Any]]

RULE = "(country == 'DE' || country == 'FR') && tier != 'none' && price*qty > 100 ? price*qty*0.9 : price*qty"
ORDERS: Columns = {
    "country": ["DE", "FR", None, "US"],
    "tier": ["gold", "none", "gold", None],
    "price": [100.0, 100.0, 100.0, 2.5],
    "qty": [2, 2, None, 4],
}


def arrow_with(text_type: Any, columns: Columns) -> Any:
    table = pa.table(columns)
    return table.cast(
        pa.schema((field.name, text_type if field.type == pa.string() else field.type) for field in table.schema)
    )


def in_ragged_chunks(table: Any) -> Any:
    """Slices, whose rows start in the middle of their buffers and of a byte of the gaps."""
    return pa.concat_tables([table[:1], table[1:1], table[1:3], table[3:]])


def with_two_dictionaries(columns: Columns) -> Any:
    parts = [{name: values[rows] for name, values in columns.items()} for rows in (slice(2), slice(2, None))]
    schema = arrow_with(pa.dictionary(pa.int16(), pa.string()), columns).schema
    return pa.concat_tables(pa.table(part, schema) for part in parts)


def pandas_with(text_type: Any, columns: Columns) -> Any:
    frame = pa.table(columns).to_pandas(types_mapper={pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}.get)
    return frame.astype({name: text_type for name in frame if frame[name].dtype == "str"})


TABLES: dict[str, Callable[[Columns], Any]] = {
    "pandas": lambda columns: pandas_with("str", columns),
    "pandas objects": lambda columns: pandas_with(object, columns),
    "pandas python strings": lambda columns: pandas_with("string[python]", columns),
    "pandas categories": lambda columns: pandas_with("category", columns),
    "pandas on arrow": lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": pl.DataFrame,
    "polars chunks": lambda columns: pl.concat([(whole := pl.DataFrame(columns))[:3], whole[3:]], rechunk=False),
    "polars categories": lambda columns: pl.DataFrame(columns).cast({pl.String: pl.Categorical}),
    "pyarrow": pa.table,
    "pyarrow batch": pa.record_batch,
    "pyarrow chunks": lambda columns: in_ragged_chunks(arrow_with(pa.large_string(), columns)),
    "pyarrow views": lambda columns: in_ragged_chunks(arrow_with(pa.string_view(), columns)),
    "pyarrow dictionaries": with_two_dictionaries,
}


def listed(column: Any) -> list[Any]:
    """With None for NaN too, which is all that pandas and NumPy have for a gap."""
    values = column.to_pylist() if hasattr(column, "to_pylist") else list(column)
    return [None if value != value else value for value in values]


@pytest.mark.parametrize("kind", TABLES)
def test_a_rule_on_each_kind_of_table(kind: str) -> None:
    table = TABLES[kind](ORDERS)
    for column in (parse(RULE)(table), peval(RULE, table), VM().runAll(compile(RULE), table)):
        assert listed(column) == [180, 200, None, 10]
    assert listed(parse("qty > 2 ? 'many' : country")(table)) == ["DE", "FR", None, "many"]
    assert listed(parse("7")(table)) == [7] * 4
    assert listed(parse(RULE)(table[:0])) == []


def test_the_result_is_the_callers_kind_of_column() -> None:
    number, text, frame = parse("qty"), parse("country"), pd.DataFrame(ORDERS, index=list("abcd"))
    pd.testing.assert_series_equal(number(frame), frame.qty, check_names=False)
    pd.testing.assert_series_equal(text(country=frame.country), frame.country, check_names=False)
    assert parse("[qty, 1]")(frame)["a"] == [2, 1]
    assert number(pl.DataFrame(ORDERS)).equals(pl.Series([2.0, 2, None, 4]), check_dtypes=True)
    assert text(pl.DataFrame(ORDERS)).equals(pl.Series(ORDERS["country"]), check_dtypes=True)
    assert number(pa.table(ORDERS)).equals(pa.chunked_array([[2.0, 2, None, 4]]))
    assert text(pa.record_batch(ORDERS)).equals(pa.array(ORDERS["country"]))
    assert repr(parse("x > 1 ? 'big' : x")(x=np.array([1, 2]))) == "array([1.0, 'big'], dtype=object)"
    assert repr(parse("x > 5 ? 'big' : x")(x=np.array([1, 2]))) == "array([1., 2.])"


@pytest.mark.parametrize("kind", ["polars", "pyarrow"])
def test_an_arrow_column_cannot_mix_kinds(kind: str) -> None:
    with pytest.raises(TypeError, match="str"):
        parse("country ?? 0")(TABLES[kind](ORDERS))
    assert listed(parse("str(country ?? 0)")(TABLES[kind](ORDERS))) == ["DE", "FR", "0", "US"]


@pytest.mark.parametrize("kind", ["polars", "pyarrow"])
@pytest.mark.parametrize("text", ["[price, 'a']", "{a: country ?? 0}", "{a: [[price, 1], ['a', 'b']]}"])
def test_nor_can_the_parts_of_an_arrow_column(kind: str, text: str) -> None:
    with pytest.raises(TypeError, match="float and str"):
        parse(text)(TABLES[kind](ORDERS))
    assert listed(parse(f"str({text})")(TABLES[kind](ORDERS))) == list(peval(f"str({text})", pd.DataFrame(ORDERS)))


@pytest.mark.parametrize("unit", ["M", "D", "s", "us", "ns"])
def test_a_column_of_dates_has_the_texts_of_its_cells(unit: str) -> None:
    dates = np.array(["2024-01-02", "NaT"], f"M8[{unit}]")
    assert parse("d")(d=dates).tolist() == [peval("d", d=date) for date in dates] == peval("d", d=dates)
    assert parse("d <= '2024-01-02'")(d=dates).tolist() == [unit in "MD", 0]


def as_npz(columns: dict[str, Any]) -> Any:
    file = io.BytesIO()
    np.savez(file, **columns)
    return np.load(io.BytesIO(file.getvalue()))


@pytest.mark.parametrize("make", [as_npz, types.MappingProxyType, collections.UserDict])
def test_any_mapping_may_hold_columns(make: Callable[[dict[str, Any]], Any]) -> None:
    columns = make({"a": np.array([1, 2]), "ｂ": np.array([10, 20])})
    assert parse("a + b")(columns).tolist() == [11, 22]
    assert parse("a + b + k")(columns, a=5, k=100).tolist() == [115, 125]
    assert parse("a + b").evaluate(columns) == peval("a + b", columns) == [1, 2, 10, 20]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_to_peval_an_array_beside_a_table_is_a_list(make: Callable[[Columns], Any]) -> None:
    table = make({"c": ["DE", "FR"]})
    for eu in (np.array(["FR", "DE"]), pd.Series(["FR", "DE", "IT"])):
        assert listed(peval("c in eu", table, eu=eu)) == [1, 1]
    assert listed(parse("c == other")(table, other=np.array(["FR", "FR"]))) == [0, 1]


def test_series_with_different_indexes_are_not_paired_by_position() -> None:
    with pytest.raises(ValueError, match="different indexes"):
        parse("x + y")(x=pd.Series([1, 2]), y=pd.Series([1, 2], index=[1, 0]))


@pytest.mark.parametrize(
    "name", ["int8", "uint8", "int16", "uint16", "int32", "uint32", "uint64", "float16", "float32"]
)
def test_each_arrow_type_of_number(name: str) -> None:
    limits = np.finfo(name) if "float" in name else np.iinfo(name)
    numbers = np.array([0, limits.min, limits.max], name)
    assert parse("x")(x=pa.array(numbers)[1:]).to_pylist() == [float(limits.min), float(limits.max)]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_columns_of_lists_records_and_dates(make: Callable[[Columns], Any]) -> None:
    table = make({"xs": [[1, 2], []], "r": [{"a": "x"}, None], "day": [datetime.datetime(2026, 1, 2), None]})
    assert listed(parse("sum(xs) + (r.a ?? '-') + (day ?? '')[:4]")(table)) == ["3x2026", "0-"]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_column_of_records_may_be_all_gaps(make: Callable[[Columns], Any]) -> None:
    assert listed(parse("r != null and r.age > 18")(make({"r": [None, None]}))) == [0, 0]


def test_scalars_among_the_columns() -> None:
    rule, scalars = "country in allowed ? rates[country] * k : d", {"rates": {"DE": 2}, "k": np.int64(3), "d": None}
    assert listed(parse(rule)(pl.DataFrame(ORDERS), allowed=["DE"], **scalars)) == [6, None, None, None]
    assert listed(VM().runAll(compile(rule), ORDERS | scalars | {"allowed": {"DE"}})) == [6, None, None, None]
    assert listed(peval("f(price)", pa.table(ORDERS), price=4, f=lambda x: x + 1)) == [5] * 4


def test_arrays_broadcast() -> None:
    xs, ys, units = np.arange(3).reshape(3, 1), np.array([10.0, 20.0]), np.array([["a"], ["b"], ["a"]])
    expected = np.where(units == "a", xs + ys, 0)
    rule = parse("unit == 'a' ? x + y : 0")
    np.testing.assert_array_equal(rule(x=xs, y=ys, unit=units), expected, strict=True)
    for out in (None, np.empty((3, 2)), np.empty((2, 3)).T):
        results = VM().runAll(rule.compile(), {"x": xs, "y": [10, 20], "unit": units}, out)
        np.testing.assert_array_equal(results, expected, strict=True)
    assert parse("unit * 2")(unit=units, y=ys).tolist() == [["aa", "aa"], ["bb", "bb"], ["aa", "aa"]]
    with pytest.raises(ValueError, match="'y' has 2, the table has 4"):
        rule(pl.DataFrame(ORDERS), y=ys)


def test_columns_that_are_not_read_are_not_converted() -> None:
    frame = pd.DataFrame({"x": [1, 2], "junk": [object(), 1j], 5: [b"a", b"b"]})
    assert listed(parse("2x")(frame)) == listed(VM().runAll(compile("2x"), dict(frame.items()))) == [2, 4]
    with pytest.raises(PevalError, match="`junk`"):
        parse("junc")(frame)
    with pytest.raises(TypeError, match="`junk`"):
        parse("junk")(frame)


def test_only_run_all_has_presets() -> None:
    assert listed(VM().runAll(compile("D"), pa.table(ORDERS))) == [3] * 4
    with pytest.raises(PevalError):
        parse("D")(pa.table(ORDERS))


def test_a_total_of_a_column_is_refused_and_that_of_a_list_is_not() -> None:
    total = parse("sum(x)")
    with pytest.raises(PevalError) as caught:
        total(x=np.array([1, 2]))
    assert caught.value.kind == "type"
    assert total(x=[1, 2]) == total.evaluate({"x": np.array([1, 2])}) == peval("sum(x)", x=np.array([1, 2])) == 3


def test_out_may_be_a_column_beside_texts() -> None:
    xs = np.array([1.0, 2.0])
    assert VM().runAll(compile("s == 'a' ? -x : x"), {"x": xs, "s": ["b", "a"]}, xs).tolist() == [1, -2]


def test_a_masked_number_is_nan_in_run_all_and_null_in_a_call() -> None:
    xs = np.ma.array([1, 2], mask=[False, True])
    assert VM().runAll(compile("str(x)"), {"x": xs}).tolist() == ["1", "NaN"]
    assert parse("str(x)")(x=xs).tolist() == ["1", "null"]


def test_polars_and_pyarrow_need_neither_numpy_nor_each_other() -> None:
    script = """
        import sys
        for name in ("numpy", "pandas", "{absent}"):
            sys.modules[name] = None
        from {make} as make
        from Peval import peval
        table = make({{"s": ["a", "b"], "x": [1, None]}})
        print(*peval("s == 'a' ? 2x : x", table), *peval("s + s", table))
    """
    for make, absent in (("polars import DataFrame", "pyarrow"), ("pyarrow import table", "polars")):
        assert run_python(script.format(make=make, absent=absent)) == "2.0 None aa bb"


# Their lengths lie on both sides of each place where the search of an Arrow column changes its way.
TEXTS = ["", "a", "DE", "DE\0", "é😀", *("x" * length + end for length in (6, 7, 11, 12, 300) for end in "ab")]


def random_rule(rng: random.Random) -> str:
    def one_of(forms: list[Any]) -> str:
        return str(rng.choice(forms)())

    def literal() -> str:
        return "'" + rng.choice(TEXTS).replace("\0", "\\u0000") + "'"

    def text(depth: int) -> str:
        forms = [literal, lambda: rng.choice("st"), lambda: f"({rng.choice('st')} ?? {literal()})"]
        deeper = [lambda: f"upper({text(depth - 1)})", lambda: f"({test(depth - 1)} ? {text(depth - 1)} : {text(0)})"]
        return one_of(forms + deeper * (depth > 0))

    def number(depth: int) -> str:
        forms = [lambda: rng.choice(["x", "n", "flag", "2", "(n ?? 5)"])] * 2
        deeper = [
            lambda: f"({number(depth - 1)} {rng.choice('+-*/')} {number(depth - 1)})",
            lambda: f"({test(depth - 1)} ? {number(depth - 1)} : {number(depth - 1)})",
            lambda: f"len({text(depth - 1)})",
        ]
        return one_of(forms + deeper * (depth > 0))

    def test(depth: int) -> str:
        forms = [
            lambda: f"{rng.choice('st')} {rng.choice(['==', '!=', '<'])} {literal()}",
            lambda: f"{rng.choice('st')} in [{', '.join(literal() for _ in range(rng.choice([1, 2, 3, 20])))},]",
            lambda: f"{rng.choice('stnx')} == null",
            lambda: rng.choice(["flag", "s == t", "n == n", "s > 1"]),
        ]
        deeper = [
            lambda: f"{number(depth - 1)} > {number(depth - 1)}",
            lambda: f"{test(depth - 1)} {rng.choice(['and', 'or'])} {test(depth - 1)}",
        ]
        return f"({one_of(forms + deeper * (depth > 0))})"

    return rng.choice([text, number, test, test])(3)


def result_or_report(work: Callable[[], list[Any]]) -> str:
    try:
        return spelled(listed(work()))
    except PevalError as error:
        return f"!{error}"


def test_a_rule_gives_the_same_result_and_error_by_rows_and_on_columns() -> None:
    rng, rows = random.Random(14), 40
    choices: Columns = {
        "s": TEXTS,
        "t": [*TEXTS, None],
        "x": [0.5, -0.0, 1e300],
        "n": [0, 3, None],
        "flag": [True, False, None],
    }
    columns = {name: rng.choices(values, k=rows) for name, values in choices.items()}
    tables = {kind: make(columns) for kind, make in TABLES.items()}
    records = [{name: column[row] for name, column in columns.items()} for row in range(rows)]
    failures = 0
    for _ in range(250):
        rule = parse(random_rule(rng))
        expected = result_or_report(lambda: [rule(record) for record in records])  # noqa: B023
        failures += expected.startswith("!")
        for kind, table in tables.items():
            assert result_or_report(lambda: rule(table)) == expected, (str(rule), kind)  # noqa: B023
        assert result_or_report(lambda: VM().runAll(rule.compile(), columns)) == expected, str(rule)  # noqa: B023
    assert 10 < failures < 125


def test_many_rows_on_several_threads() -> None:
    rng = np.random.default_rng(1)
    columns = {"s": rng.choice(np.array([*TEXTS, None], object), 100_003), "x": rng.random(100_003)}
    expected = np.where((columns["s"] == "DE") | (columns["s"] == TEXTS[-1]), columns["x"], 0)
    rule, whole = parse(f"s == 'DE' or s == '{TEXTS[-1]}' ? x : 0"), pa.table(columns)
    for table in (columns, pa.concat_tables([whole[:50_001], whole[50_001:]]), pl.from_arrow(whole)):
        np.testing.assert_array_equal(np.asarray(rule(table)), expected)
