"""`VM.runAll`: turns what callers pass into the contiguous float64 buffers that the core reads."""

from array import array
from collections.abc import Sequence
from typing import Any

from ._core import VM, Program, is_plain, run_columns

numpy: Any
try:
    import numpy
except ImportError:
    numpy = None


def run_all(vm: VM, program: Program, columns: Any, out: Any) -> Any:
    if not hasattr(columns, "items"):
        raise TypeError(f"columns must be a mapping from names to columns, not {type(columns).__name__}")
    inputs = [(name, _column(name, values)) for name, values in columns.items()]
    if out is None:
        if not inputs:
            raise ValueError("without a column or `out`, the number of rows is unknown")
        out = _new_array(len(inputs[0][1]))
        run_columns(vm, program, inputs, out)
        return out
    target = _output_view(out)
    if is_plain(target):
        run_columns(vm, program, inputs, target)
    else:
        results = _new_array(len(target))
        run_columns(vm, program, inputs, results)
        (out if numpy is None else numpy.asarray(target))[:] = results
    if _is_masked(out):
        out.mask[:] = False
    return out


def _new_array(rows: int) -> Any:
    return array("d", [0.0]) * rows if numpy is None else numpy.empty(rows)


def _is_masked(values: Any) -> bool:
    # Asking for `filled` first saves importing `numpy.ma`.
    return numpy is not None and hasattr(values, "filled") and numpy.ma.is_masked(values)


def _output_view(out: Any) -> Any:
    try:
        view = memoryview(out)
    except (TypeError, ValueError):
        raise TypeError(f"`out` must be a float64 array, not {type(out).__name__}") from None
    if view.format.lstrip("@=<>!") != "d" or view.readonly:
        raise TypeError("`out` must be a writable float64 array")
    if _is_masked(out) and out.hardmask:
        raise ValueError("`out` has a hard mask, which would hide results; call `out.soften_mask()` first")
    if view.ndim != 1:
        raise ValueError(f"`out` must have one dimension, not {view.ndim}")
    return view


def _column(name: object, values: Any) -> Any:
    """`values` as contiguous doubles, without a copy if they are that already."""
    if not isinstance(name, str):
        raise TypeError(f"the name of a column must be a string, not {name!r}")
    if numpy is not None and hasattr(values, "__array__"):
        return _from_numpy(name, values)
    if isinstance(values, memoryview) and values.ndim != 1:
        raise ValueError(f"the column {name!r} must have one dimension, not {values.ndim}")
    if isinstance(values, array | memoryview) and is_plain(values):
        return values
    if isinstance(values, str | bytes | bytearray) or not isinstance(values, Sequence):
        raise TypeError(f"the column {name!r} must be an array or a sequence of numbers, not {type(values).__name__}")
    return _from_list(name, list(values))


def _from_numpy(name: str, values: Any) -> Any:
    column = numpy.asarray(values)
    if column.ndim != 1:
        raise ValueError(f"the column {name!r} must have one dimension, not {column.ndim}")
    if column.dtype.kind not in "biufO":
        raise TypeError(f"the column {name!r} must hold real numbers, not {column.dtype}")
    if _is_masked(values):
        column = numpy.where(values.mask, numpy.nan, column)
    if column.dtype.kind == "O":
        return _from_list(name, column.tolist())
    column = numpy.ascontiguousarray(column, numpy.float64)
    return column if is_plain(column) else column.astype("=f8")


def _from_list(name: str, values: list[Any]) -> Any:
    try:
        return array("d", values)
    except TypeError as error:
        raise TypeError(f"the column {name!r} must hold real numbers: {error}") from None
