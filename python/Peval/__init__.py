"""Evaluate math as people write it.

`peval` and `Expression` run on your data. `Peval.Peval2` has the one-line functions that keep state,
`Peval.compiler` the `Compiler`, and `Peval.runtime` the `VM` and commands.
"""

import os as _os
from collections.abc import Sequence as _Sequence

from . import _core
from ._core import Expression
from ._core import Program as _Program
from ._core import stateless_peval as peval
from ._error import PevalError

__all__ = ["Expression", "PevalError", "peval"]

_Sequence.register(_Program)

if hasattr(_os, "register_at_fork"):
    _os.register_at_fork(
        before=_core.before_fork, after_in_parent=_core.after_fork_in_parent, after_in_child=_core.after_fork_in_child
    )
