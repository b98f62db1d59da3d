"""Tells the native module what an object is, when it is not a float, an int, a str, a list, a tuple, a dict or None."""

import dataclasses
import datetime
import decimal
import enum
import functools
import inspect
import itertools
import numbers
import sys
import types
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, Literal

Kind = Literal["null", "number", "text", "list", "mapping", "object", "wrapped", "foreign"]

# A large array is converted in pieces, so that the memory limit stops it early.
ELEMENTS_AT_A_TIME = 4096
MOST_BITS_OF_A_DECIMAL = 20_414
FINER_THAN_PYTHON = ("ns", "ps", "fs", "as")
NUMBER_METHODS = ("__float__", "__index__")
# Their objects' attributes are not the caller's data.
TABLE_LIBRARIES = ("numpy", "pandas", "polars", "pyarrow")


def is_instance(value: object, module: str, *class_names: str) -> bool:
    """`isinstance` for the classes of an optional library, which is never imported for this."""
    library = sys.modules.get(module)
    return library is not None and isinstance(value, tuple(getattr(library, name, ()) for name in class_names))


def classify(value: Any) -> tuple[Kind, Any]:
    """The kind of an object, and what to read in its place."""
    if is_instance(value, "numpy", "ndarray"):
        return _classify_array(value)
    if is_instance(value, "numpy", "datetime64", "timedelta64"):
        return _classify_array(sys.modules["numpy"].asarray(value))
    if is_instance(value, "numpy", "str_"):
        return "wrapped", value.item()
    if is_instance(value, "pyarrow", "Scalar"):
        return "wrapped", value.as_py()
    if (pandas := sys.modules.get("pandas")) and (value is pandas.NA or value is pandas.NaT):
        return "null", None
    if _is_number(value):
        return "number", value
    if isinstance(value, str):
        return "text", value
    if isinstance(value, enum.Enum):
        return "text", value.name or str(value)
    if isinstance(value, datetime.date | datetime.time):
        return "text", value.isoformat()
    if is_instance(value, "uuid", "UUID"):
        return "text", str(value)
    if isinstance(value, Mapping):
        return "mapping", value
    if _has_declared_fields(value):
        return "object", value
    if isinstance(value, bytes | bytearray) or is_table(value) or is_instance(value, "numpy", "generic"):
        return "foreign", value
    if isinstance(value, Collection) or is_instance(value, "pyarrow", "Array", "ChunkedArray"):
        return "list", value
    return "object" if _is_data(value) else "foreign", value


def is_table(value: object) -> bool:
    return (
        is_instance(value, "pandas", "DataFrame")
        or is_instance(value, "polars", "DataFrame")
        or is_instance(value, "pyarrow", "Table", "RecordBatch")
    )


def wrong_data(expectation: str, data: object) -> TypeError:
    advice = "; call its `collect()` first" if is_instance(data, "polars", "LazyFrame") else ""
    return TypeError(f"{expectation}, not {type(data).__name__}{advice}")


def classify_data(data: Any) -> tuple[Mapping[Any, object] | None, object]:
    """The mapping and the object that hold a formula's variables. Either may be None, and the mapping comes first.

    Anything whose `items()` gives pairs is a mapping here.
    """
    if isinstance(data, Mapping):
        return data, None
    if is_table(data):
        raise TypeError("expected the values of one row; for a table, call the Expression itself")
    has_items = not isinstance(data, type) and inspect.isroutine(getattr(type(data), "items", None))
    # A Series is the usual row with `items()`, and trying it as a number may warn.
    kind, content = ("list", data) if has_items and is_instance(data, "pandas", "Series") else classify(data)
    if kind == "object":
        return _pairs(data) if has_items else None, content
    if not has_items:
        raise wrong_data("expected a mapping from names to values, or an object", data)
    return dict(data.items()), None


def _pairs(owner: Any) -> dict[object, object] | None:
    """None if its `items` means something else, such as the lines of an order."""
    try:
        items = owner.items()
    except TypeError as error:
        # The method wants arguments, unless the error comes from inside it.
        if error.__traceback__ and error.__traceback__.tb_next:
            raise
        return None
    if not isinstance(items, Iterable):
        return None
    items = list(items)
    if not all(isinstance(item, tuple | list) and len(item) == 2 for item in items):
        return None
    return {name: value for name, value in items if isinstance(name, str)}


def entry(mapping: Mapping[str, object], name: str) -> tuple[object, ...]:
    """A tuple of the entry, or an empty one. A `defaultdict` is left as it is."""
    return (mapping[name],) if name in mapping else ()


def attribute(owner: object, name: str) -> tuple[object, ...]:
    """A tuple of the attribute, or an empty one if that is missing, private or a method."""
    if name.startswith("_"):
        return ()
    try:
        value = getattr(owner, name)
    except AttributeError:
        # A mistake inside a property must not pass for a missing field.
        if isinstance(getattr(type(owner), name, None), property):
            raise
        return ()
    return () if inspect.isroutine(value) else (value,)


def is_getter(owner: object, name: str) -> bool:
    return not name.startswith("_") and isinstance(
        getattr(type(owner), name, None), property | functools.cached_property
    )


def attribute_names(owner: Any) -> list[str]:
    """The public fields of an object, then its class's properties and constants. Nothing is evaluated."""
    names = [field.name for field in dataclasses.fields(owner)] if dataclasses.is_dataclass(owner) else []
    names += owner._fields if isinstance(owner, tuple) else ()  # type: ignore[attr-defined]
    names += getattr(owner, "__dict__", ())
    for cls in type(owner).__mro__:
        names += [name for name, member in vars(cls).items() if _is_field(member)]
    return [name for name in dict.fromkeys(names) if isinstance(name, str) and not name.startswith("_")]


def attributes(owner: object) -> Iterator[tuple[str, object]]:
    return ((name, value) for name in attribute_names(owner) for value in attribute(owner, name))


def entries(mapping: Mapping[object, object]) -> Iterator[tuple[object, object]]:
    return ((key, value) for key, value in mapping.items())


def exact_spelling(number: Any) -> str | None:
    """The digits of a finite Decimal or of an integer. Any other number is taken as a double."""
    if isinstance(number, decimal.Decimal):
        return decimal.Decimal.__str__(number) if number.is_finite() else None
    if not isinstance(number, numbers.Integral):
        return None
    # Writing out a huge integer takes quadratic time, and it is too large whatever its digits are.
    return "1e9999" if int(number).bit_length() > MOST_BITS_OF_A_DECIMAL else str(decimal.Decimal(int(number)))


def in_python_units(array: Any) -> Any:
    """An array whose times are no finer than Python's, as finer ones would become plain integers. Days stay dates."""
    if array.dtype.kind in "Mm" and sys.modules["numpy"].datetime_data(array.dtype)[0] in FINER_THAN_PYTHON:
        return array.astype(f"{array.dtype.kind}8[us]")
    return array


def _classify_array(array: Any) -> tuple[Kind, Any]:
    numpy = sys.modules["numpy"]
    if array.ndim > 1:
        # The rows of a matrix are matrices.
        return "list", numpy.asarray(array) if isinstance(array, numpy.matrix) else array
    array = in_python_units(array)
    if array.ndim == 0:
        return "wrapped", array.tolist()
    pieces = (array[start : start + ELEMENTS_AT_A_TIME].tolist() for start in range(0, len(array), ELEMENTS_AT_A_TIME))
    return "list", itertools.chain.from_iterable(pieces)


def _is_number(value: Any) -> bool:
    if is_instance(value, "numpy", "flexible") or not any(hasattr(type(value), name) for name in NUMBER_METHODS):
        return False
    try:
        float(value)
    except TypeError:
        return False
    return True


def _has_declared_fields(value: object) -> bool:
    is_named_tuple = isinstance(value, tuple) and hasattr(value, "_fields")
    return is_named_tuple or (dataclasses.is_dataclass(value) and not isinstance(value, type))


def _is_data(value: object) -> bool:
    """Python's own objects are not: modules, functions, frames and generators lead to everything in the process."""
    if isinstance(value, types.SimpleNamespace) or is_instance(value, "argparse", "Namespace"):
        return True
    if isinstance(value, type | types.ModuleType | Iterator):
        return False
    package = type(value).__module__.partition(".")[0]
    return package not in sys.stdlib_module_names and package not in TABLE_LIBRARIES


def _is_field(member: object) -> bool:
    """Whether a member of a class is a slot, a property or a constant."""
    if isinstance(member, types.MemberDescriptorType | property | functools.cached_property):
        return True
    return member is None or isinstance(member, str | numbers.Number)
