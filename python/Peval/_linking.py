"""Turns a checked program into commands, and any sequence of commands back into a checked program."""

import functools
from collections.abc import Callable, Sequence

from . import runtime
from ._command import Command, HostFunction
from ._core import Program, link
from ._host import TakesValues

LONGEST_CACHED_TEXT = 4096


def commands_of(class_names: list[str], lines: list[str], functions: list[HostFunction | None]) -> tuple[Command, ...]:
    """Each list has an item for each command."""
    parts = zip(class_names, lines, functions, strict=True)
    return tuple(getattr(runtime, class_name)._load(line, function) for class_name, line, function in parts)


def program_of(commands: Sequence[Command]) -> Program:
    """Check commands as `decode` does. Stored pickles name this function."""
    code = text_of(commands)
    host_calls = [_host_call(command._line, command._function) for command in commands if command._function is not None]
    if host_calls or len(code) > LONGEST_CACHED_TEXT:
        return link(code, host_calls)
    return _link_cached(code)


def text_of(commands: Sequence[Command]) -> str:
    if isinstance(commands, str):
        raise TypeError("expected commands, not text; compile or decode it first")
    if not isinstance(commands, Sequence):
        raise TypeError(f"expected a sequence of commands, not {type(commands).__name__}")
    lines = []
    for command in commands:
        if not isinstance(command, Command):
            raise TypeError(f"expected a command, not {type(command).__name__}")
        lines.append(command._line)
    return "\n".join(lines)


def _host_call(line: str, function: HostFunction) -> tuple[str, Callable[..., object], bool]:
    return (line, function.function, True) if isinstance(function, TakesValues) else (line, function, False)


@functools.lru_cache(maxsize=64)
def _link_cached(code: str) -> Program:
    return link(code, [])
