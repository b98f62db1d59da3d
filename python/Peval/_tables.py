"""`VM.runAll`, and formulas that are called on columns: finds the columns and their common shape, and runs."""

import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import _columns, _results
from ._columns import Layout, Shape, is_array, is_sequence
from ._core import VM, Program, is_plain, reads_names, run_columns
from ._values import is_instance, is_table, wrong_data


class Inputs:
    """The named columns and scalars of one run."""

    def __init__(self, is_column: Callable[[object], bool]) -> None:
        self.is_column = is_column
        self.table: Any = None
        # A table's columns are taken out only when they are read.
        self.table_names: list[object] = []
        self.columns: dict[object, Any] = {}
        self.scalars: dict[object, object] = {}

    def add_table(self, table: Any) -> None:
        self.table = table
        self.table_names = list(table.column_names if hasattr(type(table), "column_names") else table.columns)

    def add(self, entries: Iterable[tuple[object, object]]) -> None:
        """They hide what is there under the same names."""
        for name, value in entries:
            own, other = (self.columns, self.scalars) if self.is_column(value) else (self.scalars, self.columns)
            own[name] = value
            other.pop(name, None)

    def shape(self, out: Shape | None = None) -> Shape:
        """Only NumPy's arrays are stretched along an axis of length 1. Every other column has just the rows it has."""
        shapes = {name: _columns.shape_of(column) for name, column in self.columns.items()}
        labelled = [(repr(name), shape) for name, shape in shapes.items()]
        labelled += [("the table", (len(self.table),))] if self.table is not None else []
        labelled += [("`out`", out)] if out is not None else []
        distinct = {shape for _, shape in labelled}
        if len(distinct) == 1:
            return distinct.pop()
        if not distinct:
            raise ValueError("without a column or `out`, the number of rows is unknown")
        common = _broadcast(distinct)
        rigid = [shapes[name] for name, column in self.columns.items() if not is_instance(column, "numpy", "ndarray")]
        fits = common is not None and all(shape == common[-len(shape) :] for shape in rigid)
        if common is None or not fits or out not in (None, common) or not self._fits_table(common):
            sizes = ", ".join(f"{label} has {' by '.join(map(str, shape))}" for label, shape in labelled)
            raise ValueError(f"columns differ in length: {sizes}")
        return common

    def _fits_table(self, shape: Shape) -> bool:
        return self.table is None or shape == (len(self.table),)

    def describe(self, program: Program, shape: Shape, masks_are_nan: bool) -> list[tuple[str, Layout, object]]:
        """What the native module needs of each name. Only the columns that the program reads are converted."""
        names = [name for name in {*self.table_names, *self.columns, *self.scalars} if isinstance(name, str)]
        names.sort()
        described: list[tuple[str, Layout, object]] = []
        for name, is_read in zip(names, reads_names(program, names), strict=True):
            if not is_read:
                described.append((name, "unread", None))
            elif name in self.scalars:
                described.append((name, "scalar", self.scalars[name]))
            else:
                column = _columns.with_exact_integers(self._column(name)) if program._is_decimal else self._column(name)
                try:
                    described.append((name, *_columns.describe(column, shape, masks_are_nan)))
                except TypeError as error:
                    raise TypeError(f"the column {name!r}: {error}") from error
        return described

    def _column(self, name: str) -> Any:
        if name in self.columns:
            return self.columns[name]
        if self.table_names.count(name) > 1:
            raise ValueError(f"the table has more than one column named {name!r}")
        return self.table[name]


def _broadcast(shapes: set[Shape]) -> Shape | None:
    try:
        return tuple(sys.modules["numpy"].broadcast_shapes(*shapes))
    except (KeyError, ValueError):
        return None


def _is_array_or_sequence(value: object) -> bool:
    return is_array(value) or is_sequence(value)


def _plain_rows(columns: dict[object, Any], out: Any) -> int | None:
    """The number of rows, if every column and `out` is a flat NumPy array of that many doubles that needs no copy."""
    flat = _results.numpy and _results.numpy.ndarray
    rows = None
    for name, column in columns.items() if out is None else [*columns.items(), ("", out)]:
        if type(column) is not flat or type(name) is not str or column.ndim != 1 or not is_plain(column):
            return None
        if rows is not None and len(column) != rows:
            return None
        rows = len(column)
    return rows


def run_all(vm: VM, program: Program, columns: Any, out: Any) -> Any:
    # On a hundred rows, the general way would take several times as long as the run.
    if type(columns) is dict and (rows := _plain_rows(columns, out)) is not None:
        numbers = _results.numpy.empty(rows) if out is None else out
        plain = [(name, "numbers", column) for name, column in columns.items()]
        _, values = run_columns(vm, program, plain, numbers, out is None)
        return numbers if values is None else _results.taken(values, numbers)
    return _run_all(vm, program, columns, out)


def _run_all(vm: VM, program: Program, columns: Any, out: Any) -> Any:
    inputs = Inputs(_is_array_or_sequence)
    if type(columns) is not dict and is_table(columns):
        inputs.add_table(columns)
    elif hasattr(columns, "items"):
        inputs.add(columns.items())
    else:
        raise wrong_data("columns must be a table or a mapping from names to columns", columns)
    target = None if out is None else _results.output_view(out)
    shape = inputs.shape(None if target is None else target.shape)
    described = inputs.describe(program, shape, masks_are_nan=True)
    if target is None:
        numbers = _results.new_numbers(shape)
        _, values = run_columns(vm, program, described, numbers, True)
        return numbers if values is None else _results.taken(values, numbers)
    numbers = target if is_plain(target) else _results.new_numbers(shape)
    run_columns(vm, program, described, numbers, False)
    _results.finish_output(out, target, numbers)
    return out


def run_formula(program: Program, data: Any, keywords: Mapping[str, object] | None, arrays_are_columns: bool) -> Any:
    """For a table or a dict of columns. The result is of the kind of the table, or else of the columns."""
    inputs = Inputs(is_array if arrays_are_columns else lambda _: False)
    if is_table(data):
        inputs.add_table(data)
    elif data is not None:
        if not isinstance(data, Mapping):
            raise wrong_data("beside columns, the data must be a table or a mapping", data)
        inputs.add(data.items())
    inputs.add((keywords or {}).items())
    shape = inputs.shape()
    wrap = _results.wrapper([inputs.table, *inputs.columns.values()], shape)
    numbers = _results.new_numbers(shape)
    nulls, values = run_columns(None, program, inputs.describe(program, shape, masks_are_nan=False), numbers, True)
    return wrap(_results.Results(numbers, nulls, values))
