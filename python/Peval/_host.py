"""What a run needs of Python, beside its host functions."""

import dataclasses
from collections.abc import Callable
from typing import Any

from ._error import SURROGATE, PevalError


@dataclasses.dataclass(frozen=True)
class TakesValues:
    """Marks the callable of a command as one from `defineValues`. Stored pickles name this class."""

    function: Callable[..., Any]


def write(line: str) -> None:
    print(line, end="")


def message_if_catchable(error: BaseException) -> str | None:
    """The message that a script's `except` sees. There is none for what must end the run, such as a limit."""
    if not isinstance(error, Exception) or isinstance(error, MemoryError | RecursionError):
        return None
    if isinstance(error, PevalError) and error.kind == "limit":
        return None
    try:
        message = str(error)
    except Exception:
        message = ""
    return SURROGATE.sub("\ufffd", message) or type(error).__name__
