"""Lets a `__del__` call Peval while Python shuts down, when `sys.modules` is empty and nothing can be imported."""

import sys
from collections import ChainMap

from . import _core

# The modules that the native module imports on first use.
OWN_MODULES = ("_arity", "_columns", "_error", "_host", "_linking", "_values")
STANDARD_MODULES = ("builtins", "decimal", "enum", "operator")
# Those whose classes `_values.is_instance` is asked about.
LIBRARIES = ("argparse", "numpy", "pandas", "polars", "pyarrow", "uuid")


def prepare() -> None:
    from importlib import import_module

    from . import _values

    names = [f"Peval.{name}" for name in OWN_MODULES] + list(STANDARD_MODULES)
    # It imports NumPy, which would hold up the exit of a program that has no use for it.
    if "numpy" in sys.modules or "Peval._tables" in sys.modules:
        names.append("Peval._tables")
    _core.keep_namespaces({name: vars(import_module(name)) for name in names})
    _values.modules = ChainMap({name: sys.modules[name] for name in LIBRARIES if name in sys.modules}, sys.modules)
