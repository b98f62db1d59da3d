"""Describes one column to the native module, without a copy where its layout allows."""

import sys
from array import array
from collections.abc import Sequence
from typing import Any, Literal

from ._core import is_plain
from ._values import in_python_units, is_instance, is_table

Layout = Literal["unread", "scalar", "numbers", "numbers and gaps", "codes", "objects", "pandas objects", "arrow"]
Shape = tuple[int, ...]

_WIDTHS = (8, 16, 32, 64)
POLARS_TYPES_READ_IN_PLACE = {"Boolean", "Float32", "Float64", "String", "Categorical", "Enum"} | {
    f"{sign}Int{width}" for sign in ("", "U") for width in _WIDTHS
}
ARROW_TEXT_TYPES = {"string", "large_string", "string_view"}
ARROW_NUMBER_TYPES = {"bool", "float", "double"} | {f"{sign}int{width}" for sign in ("", "u") for width in _WIDTHS}


def is_array(value: Any) -> bool:
    """Whether it is a column of NumPy, pandas, polars, pyarrow or the like. An array of no dimensions is a scalar."""
    return hasattr(type(value), "__array__") and getattr(value, "ndim", 1) > 0 and not is_table(value)


def is_sequence(value: object) -> bool:
    is_record = isinstance(value, tuple) and hasattr(value, "_fields")
    return isinstance(value, Sequence) and not isinstance(value, str | bytes | bytearray) and not is_record


def shape_of(column: Any) -> Shape:
    return tuple(column.shape) if hasattr(column, "shape") else (len(column),)


def describe(column: Any, shape: Shape, masks_are_nan: bool) -> tuple[Layout, object]:
    """The layout of a column that is stretched to `shape`, and what it is made of.

    With `masks_are_nan`, the gaps of a masked array or of pandas' nullable numbers are NaN, and not null.
    """
    if is_instance(column, "numpy", "ndarray"):
        return _from_numpy(column, shape, masks_are_nan)
    if len(shape) > 1 or shape_of(column) != shape:
        return _from_numpy(_as_numpy(column), shape, masks_are_nan)
    if is_instance(column, "pandas", "Series", "Index"):
        return _from_pandas(column, masks_are_nan)
    if is_instance(column, "polars", "Series"):
        if type(column.dtype).__name__ in POLARS_TYPES_READ_IN_PLACE:
            return "arrow", column.__arrow_c_stream__()
        return "objects", column.to_list()
    if is_instance(column, "pyarrow", "Array", "ChunkedArray"):
        return _from_pyarrow(column)
    if is_array(column):
        return _from_numpy(_as_numpy(column), shape, masks_are_nan)
    if isinstance(column, array | memoryview) and is_plain(column):
        return "numbers", column
    return "objects", column if type(column) is list else list(column)


def with_exact_integers(column: Any) -> Any:
    """Integers as Python's, which do not pass through a double."""
    if is_instance(column, "polars", "Series"):
        return column.to_list() if column.dtype.is_integer() else column
    if is_instance(column, "pyarrow", "Array", "ChunkedArray"):
        return column.to_pylist() if sys.modules["pyarrow"].types.is_integer(column.type) else column
    return column.astype(object) if getattr(getattr(column, "dtype", None), "kind", "") in ("i", "u") else column


def _as_numpy(column: Any) -> Any:
    import numpy

    if is_array(column) or isinstance(column, memoryview):
        return numpy.asarray(column)
    return numpy.fromiter(column, object, len(column))


def _from_numpy(column: Any, shape: Shape, masks_are_nan: bool) -> tuple[Layout, object]:
    numpy = sys.modules["numpy"]
    # Asking for `filled` first saves importing `numpy.ma`.
    gaps = column.mask if hasattr(column, "filled") and numpy.ma.is_masked(column) else None
    column = numpy.asarray(column)
    if column.dtype.kind in "cSV":
        raise TypeError(f"must hold real numbers, texts or objects, not {column.dtype}")
    if column.dtype.kind in "biuf":
        if gaps is not None and not masks_are_nan:
            return "numbers and gaps", (_flat(column, shape, "=f8"), _flat(gaps, shape, "?"))
        return "numbers", _flat(column if gaps is None else numpy.where(gaps, numpy.nan, column), shape, "=f8")
    column = in_python_units(column)
    if gaps is not None:
        gap = numpy.nan if masks_are_nan and column.dtype.kind == "O" else None
        column = numpy.where(gaps, gap, column.astype(object))
    return "objects", _flat(column, shape, "O")


def _flat(column: Any, shape: Shape, dtype: str) -> Any:
    numpy = sys.modules["numpy"]
    column = numpy.ascontiguousarray(column if column.shape == shape else numpy.broadcast_to(column, shape), dtype)
    return column if column.flags.aligned else column.copy()


def _from_pandas(column: Any, masks_are_nan: bool) -> tuple[Layout, object]:
    numpy, pandas, dtype, shape = sys.modules["numpy"], sys.modules["pandas"], column.dtype, column.shape
    if isinstance(dtype, numpy.dtype) and dtype.kind != "O":
        return _from_numpy(column.to_numpy(), shape, masks_are_nan)
    if isinstance(dtype, pandas.CategoricalDtype):
        return "codes", (_flat(column.array.codes, shape, "=i4"), dtype.categories.tolist())
    if dtype.kind in "biuf":
        numbers, gaps = column.to_numpy("f8", na_value=numpy.nan), numpy.asarray(column.isna())
        if masks_are_nan or not gaps.any():
            return "numbers", _flat(numbers, shape, "=f8")
        return "numbers and gaps", (_flat(numbers, shape, "=f8"), _flat(gaps, shape, "?"))
    if isinstance(column.array, pandas.arrays.ArrowExtensionArray):
        return _from_pyarrow(column.array.__arrow_array__())
    return "pandas objects", _flat(numpy.asarray(column.array, object), shape, "O")


def _from_pyarrow(column: Any) -> tuple[Layout, object]:
    pyarrow = sys.modules["pyarrow"]
    if pyarrow.types.is_dictionary(column.type):
        is_read_in_place = str(column.type.value_type) in ARROW_TEXT_TYPES
    else:
        is_read_in_place = str(column.type) in ARROW_TEXT_TYPES | ARROW_NUMBER_TYPES
    if not is_read_in_place:
        return "objects", column.to_pylist()
    chunked = pyarrow.chunked_array([column]) if isinstance(column, pyarrow.Array) else column
    return "arrow", chunked.__arrow_c_stream__()
