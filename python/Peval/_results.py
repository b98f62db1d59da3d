"""The results of a run over rows, as the kind of column that the caller wants."""

import functools
import sys
from array import array
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from ._columns import Shape
from ._values import is_instance

numpy: Any
try:
    import numpy
except ImportError:
    numpy = None


POLARS_DIGITS = 38


class Results(NamedTuple):
    # Doubles: the results, with NaN in the rows `nulls`, or else their indexes in `values`.
    numbers: Any
    nulls: list[int]
    values: list[object] | None

    def plain(self) -> Any:
        return self.numbers if self.values is None else taken(self.values, self.numbers)

    def indexes(self) -> Any:
        return list(map(int, self.numbers)) if numpy is None else self.numbers.astype(numpy.intp)


def new_numbers(shape: Shape) -> Any:
    if numpy is not None:
        return numpy.empty(shape)
    if len(shape) != 1:
        raise ValueError(f"without NumPy, a column must have one dimension, not {len(shape)}")
    return array("d", [0.0]) * shape[0]


def taken(values: list[object], indexes: Any) -> Any:
    """An array of objects, or a list where NumPy is not installed."""
    if numpy is None:
        return [values[int(index)] for index in indexes]
    return numpy.fromiter(values, object, len(values))[indexes.astype(numpy.intp)]


def wrapper(inputs: list[Any], shape: Shape) -> Callable[[Results], Any]:
    """What makes a column like the first of `inputs` that is of pandas, polars or pyarrow, or else NumPy's."""
    indexes = [each.index for each in inputs if is_instance(each, "pandas", "DataFrame", "Series")]
    if any(not index.equals(indexes[0]) for index in indexes[1:]):
        raise ValueError("the pandas columns have different indexes; align them, or pass `column.to_numpy()`")
    for each in inputs if len(shape) == 1 else ():
        if is_instance(each, "pandas", "DataFrame", "Series"):
            return functools.partial(_for_pandas, each.index)
        if is_instance(each, "polars", "DataFrame", "Series"):
            return _for_polars
        if is_instance(each, "pyarrow", "RecordBatch", "Array"):
            return _for_pyarrow
        if is_instance(each, "pyarrow", "Table", "ChunkedArray"):
            return lambda results: sys.modules["pyarrow"].chunked_array([_for_pyarrow(results)])
    return Results.plain


def _for_pandas(index: Any, results: Results) -> Any:
    pandas = sys.modules["pandas"]
    if results.values is None:
        return pandas.Series(results.numbers, index, copy=False)
    # pandas picks its type for texts from the few values, and not from every row.
    is_text = all(value is None or isinstance(value, str) for value in results.values)
    values = pandas.Series(results.values).array.take(results.indexes()) if is_text else results.plain()
    return pandas.Series(values, index, values.dtype, copy=False)


def _for_polars(results: Results) -> Any:
    polars = sys.modules["polars"]
    if results.values is not None:
        _check_one_kind(results.values)
        return polars.Series(values=results.values, dtype=_polars_type(results.values)).gather(results.indexes())
    column = polars.Series(values=results.numbers, dtype=polars.Float64)
    return column.scatter(results.nulls, None) if results.nulls else column


def _polars_type(values: list[Any]) -> Any:
    """The type that holds all these values exactly. polars would convert them to its guess from the first."""
    polars = sys.modules["polars"]
    values = [value for value in values if value is not None]
    if not values:
        return polars.Null
    if isinstance(values[0], list):
        return polars.List(_polars_type(_elements(values)))
    if isinstance(values[0], dict):
        return polars.Struct({name: _polars_type(parts) for name, parts in _fields(values).items()})
    if isinstance(values[0], Decimal):
        return _polars_decimal(values)
    return polars.String if isinstance(values[0], str) else polars.Float64


def _polars_decimal(decimals: list[Decimal]) -> Any:
    scale = max(0, *(-int(value.as_tuple().exponent) for value in decimals))
    if scale + max(0, *(value.adjusted() + 1 for value in decimals if value), 0) > POLARS_DIGITS:
        raise ValueError(f"the results need more than the {POLARS_DIGITS} digits of a polars column; round them")
    return sys.modules["polars"].Decimal(POLARS_DIGITS, scale)


def _for_pyarrow(results: Results) -> Any:
    pyarrow = sys.modules["pyarrow"]
    if results.values is not None:
        _check_one_kind(results.values)
        return pyarrow.array(results.values).take(results.indexes())
    rows = len(results.numbers)
    validity = bytearray(b"\xff") * (rows // 8 + 1)
    for row in results.nulls:
        validity[row // 8] &= ~(1 << row % 8)
    buffers = [pyarrow.py_buffer(validity) if results.nulls else None, pyarrow.py_buffer(results.numbers)]
    return pyarrow.Array.from_buffers(pyarrow.float64(), rows, buffers, len(results.nulls))


def _check_one_kind(values: list[Any]) -> None:
    """The elements of lists, and each field of records, must be of one kind too."""
    values = [value for value in values if value is not None]
    kinds = sorted({type(value).__name__ for value in values})
    if len(kinds) > 1:
        raise TypeError(
            f"the rows give {' and '.join(kinds)}, which one Arrow column cannot hold; put `str(…)` around the formula"
        )
    if kinds == ["list"]:
        _check_one_kind(_elements(values))
    elif kinds == ["dict"]:
        for parts in _fields(values).values():
            _check_one_kind(parts)


def _elements(lists: list[list[object]]) -> list[object]:
    return [element for each in lists for element in each]


def _fields(records: list[dict[str, object]]) -> dict[str, list[object]]:
    names = dict.fromkeys(name for record in records for name in record)
    return {name: [record.get(name) for record in records] for name in names}


def output_view(out: Any) -> Any:
    try:
        view = memoryview(out)
    except (TypeError, ValueError):
        raise TypeError(f"`out` must be a float64 array, not {type(out).__name__}") from None
    if view.format.lstrip("@=<>!") != "d" or view.readonly:
        raise TypeError("`out` must be a writable float64 array")
    if _is_masked(out) and out.hardmask:
        raise ValueError("`out` has a hard mask, which would hide results; call `out.soften_mask()` first")
    if view.ndim == 0:
        raise ValueError("`out` must have at least one dimension")
    return view


def finish_output(out: Any, view: Any, numbers: Any) -> None:
    """Put the results into `out`, unless they were written through its `view`, and unmask it."""
    if numbers is not view:
        (out if numpy is None else numpy.asarray(view))[:] = numbers
    if _is_masked(out):
        out.mask[:] = False


def _is_masked(values: Any) -> bool:
    # Asking for `filled` first saves importing `numpy.ma`.
    return numpy is not None and hasattr(values, "filled") and numpy.ma.is_masked(values)
