"""`runAll`."""

import ctypes
import tracemalloc
from array import array
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd  # type: ignore[import-untyped]
import pytest
from Peval import PevalError
from Peval.Peval2 import compile
from Peval.runtime import VM
from support import bits, run_python

ODD = compile("2x + 1")


def unaligned(values: list[float]) -> Any:
    column = np.zeros(8 * len(values) + 1, np.uint8)[1:].view(np.float64)
    column[:] = values
    return column


COLUMNS: dict[str, Any] = {
    **{dtype: np.array([1, 2, 3], dtype) for dtype in ("f8", "f4", "f2", "g", ">f8", ">i4", "i8", "u1", "O")},
    "strided": np.array([1.0, 0, 2, 0, 3])[::2],
    "reversed": np.array([3.0, 2, 1])[::-1],
    "matrix column": np.array([[1.0, 0], [2, 0], [3, 0]])[:, 0],
    "read-only": np.frombuffer(array("d", [1, 2, 3]).tobytes()),
    "unaligned": unaligned([1, 2, 3]),
    "named byte order": np.ctypeslib.as_array((ctypes.c_double * 3)(1, 2, 3)),
    "pandas": pd.Series([1.0, 2, 3], index=[9, 8, 7]),
    "pandas nullable": pd.Series([1, 2, 3], dtype="Int64"),
    "list": [1, 2.0, Decimal(3)],
    "tuple": (1, 2, 3),
    "range": range(1, 4),
    "array": array("d", [1, 2, 3]),
    "int array": array("i", [1, 2, 3]),
    "strided memoryview": memoryview(array("d", [1, 0, 2, 0, 3]))[::2],
}


@pytest.mark.parametrize("kind", COLUMNS)
def test_kinds_of_column(kind: str) -> None:
    results = VM().runAll(ODD, {"x": COLUMNS[kind]})
    assert (results.dtype, results.tolist()) == (np.float64, [3, 5, 7])
    assert list(COLUMNS[kind]) == [1, 2, 3]


@pytest.mark.parametrize("column", [np.ma.array([1, 2], mask=[False, True]), pd.Series([1, None], dtype="Int64")])
def test_missing_values_are_nan(column: Any) -> None:
    np.testing.assert_array_equal(VM().runAll(ODD, {"x": column}), [3, np.nan])


def test_a_data_frame_and_the_vm_supply_variables() -> None:
    vm = VM()
    vm.setVar("rate", 10)
    frame = pd.DataFrame({"x": [1, 2], "y": [True, False]})
    assert vm.runAll(compile("rate * x + y"), frame).tolist() == [11, 20]


def test_no_rows_and_no_columns() -> None:
    assert VM().runAll(ODD, {"x": []}).tolist() == VM().runAll(ODD, {"x": np.empty(0)}).tolist() == []
    assert VM().runAll(compile("D"), {}, np.empty(2)).tolist() == [3, 3]


def test_contiguous_doubles_are_not_copied() -> None:
    xs, out = np.arange(1e6), np.empty(1_000_000)
    series = pd.Series(xs)
    tracemalloc.start()
    try:
        assert VM().runAll(compile("x + y"), {"x": xs, "y": series}, out=out) is out
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < xs.nbytes / 10
    np.testing.assert_array_equal(out, 2 * xs)


@pytest.mark.parametrize(
    ("source", "target"),
    [np.s_[:, :], np.s_[1:, :-1], np.s_[:-1, 1:], np.s_[:, ::-1], np.s_[::-1, :], np.s_[:50_000, ::2]],
)
def test_out_may_overlap_a_column(source: slice, target: slice) -> None:
    memory = np.arange(100_000.0)
    expected = 2 * memory[source] + 1
    VM().runAll(ODD, {"x": memory[source]}, memory[target])
    np.testing.assert_array_equal(memory[target], expected)


def test_the_bits_are_those_of_run_on_any_number_of_threads() -> None:
    vm, xs = VM(), np.linspace(0.1, 5000, 200_000)
    wave, chance = compile("sin(x)*exp(-x/500)+ln(x)"), compile("random(x)")
    results = []
    for threads in (1, 4):
        vm.setThreads(threads)
        vm.setSeed(7)
        results.append([vm.runAll(codes, {"x": xs}) for codes in (wave, chance)])
    np.testing.assert_array_equal(results[0], results[1])
    for row in range(0, len(xs), 997):
        vm.setVar("x", xs[row])
        assert bits(vm.run(wave)) == bits(results[0][0][row])


@pytest.mark.parametrize(
    ("columns", "out", "expected"),
    [
        ({"x": [1, 2], "y": [1]}, None, ValueError),
        ({"x": [1, 2]}, np.empty(3), ValueError),
        ({"x": [1, 2]}, np.empty((2, 1)), ValueError),
        ({"x": np.ones((2, 2)), "y": np.ones(3)}, None, ValueError),
        ({"x": [1]}, np.empty(3), ValueError),
        ({"x": np.float64(1)}, None, ValueError),
        ({}, None, ValueError),
        ({"y": [1]}, None, PevalError),
        ({"x": [1]}, np.empty(1, np.float32), TypeError),
        ({"x": [1]}, np.frombuffer(bytes(8)), TypeError),
        ({"x": [1]}, [0.0], TypeError),
        ({"x": 1}, None, ValueError),
        ({"x": "12", "y": [1, 2]}, np.empty(2), PevalError),
        ({"x": bytes(8), "y": [1]}, None, TypeError),
        ({"x": {1, 2}, "y": [1, 2]}, None, PevalError),
        ({"x": [1, 1j]}, None, TypeError),
        ({"x": pd.Series(["1"])}, np.empty(1), PevalError),
        ({"x": np.array([1j])}, None, TypeError),
        ({"x": np.array([1], "timedelta64[ns]")}, None, TypeError),
        ({"x": np.array([1], "datetime64[D]")}, np.empty(1), PevalError),
        (pd.DataFrame([[1, 2]], columns=["x", "x"]), None, ValueError),
        ({1: [1]}, None, PevalError),
        ([1], None, TypeError),
    ],
)
def test_bad_columns(columns: Any, out: Any, expected: type[Exception]) -> None:
    with pytest.raises(expected) as caught:
        VM().runAll(ODD, columns, out)
    assert caught.type is expected


def test_numpy_is_optional() -> None:
    script = """
        import sys
        sys.modules["numpy"] = None
        from Peval.Peval2 import compile
        from Peval.runtime import VM
        print(VM().runAll(compile("2x"), {"x": [1, 2]}), VM().runAll(compile("2x"), {"x": []}))
    """
    assert run_python(script) == "array('d', [2.0, 4.0]) array('d')"


@pytest.mark.parametrize(
    "out",
    [
        (ctypes.c_double * 3)(),
        np.zeros(3, np.dtype("f8").newbyteorder("<")),
        np.zeros(6, np.dtype("f8").newbyteorder("<"))[::2],
        np.zeros(3, ">f8"),
        np.frombuffer(bytearray(25), "f8", offset=1),
        np.ma.array([0.0, 0.0, 0.0], mask=[True, False, True]),
        np.ma.array(np.zeros(6), mask=True)[::2],
    ],
)
def test_out_may_be_any_float64_array(out: Any) -> None:
    assert VM().runAll(compile("2x"), {"x": [1, 2, 3]}, out) is out
    assert not np.ma.is_masked(out)
    assert list(out) == [2, 4, 6]


def test_an_out_with_a_hard_mask_is_refused_unchanged() -> None:
    out = np.ma.array([7.0, 7.0], mask=[True, False], hard_mask=True)
    with pytest.raises(ValueError, match="soften_mask"):
        VM().runAll(compile("2x"), {"x": [1, 2]}, out)
    assert list(out.data) == [7, 7]
    assert list(VM().runAll(compile("2x"), {"x": [1, 2]}, out.soften_mask())) == [2, 4]
