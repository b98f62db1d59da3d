"""What all commands share."""

from collections.abc import Callable
from typing import Any, ClassVar, Self, SupportsFloat

from ._core import command_line
from ._host import TakesValues

HostFunction = Callable[..., SupportsFloat] | TakesValues


class Command:
    """One line of machine code. Commands are immutable, and are checked together when they run."""

    __module__ = "Peval.runtime"
    __slots__ = ("_function", "_line")

    _class_name: ClassVar[str] = "Command"
    _line: str
    # A compiled `Host` carries its callable, so that it still runs when it is moved to a list.
    _function: HostFunction | None

    def __init_subclass__(cls) -> None:
        # A user's subclass keeps the meaning of the class that it extends.
        if cls.__module__ == Command.__module__:
            cls._class_name = cls.__name__

    def __init__(self) -> None:
        self._write()

    def _write(self, *integers: int, name: str = "", number: float = 0.0) -> None:
        self._line = command_line(self._class_name, name, number, integers)
        self._function = None

    def _require(self, count: int, registers: tuple[int, ...]) -> None:
        if len(registers) < count:
            raise TypeError(f"{type(self).__name__} got {len(registers)} registers, and needs at least {count}")

    @classmethod
    def _load(cls, line: str, function: HostFunction | None) -> Self:
        """Make a command from its text. Stored pickles name this method."""
        command = cls.__new__(cls)
        command._line = line
        command._function = function
        return command

    def toCode(self) -> str:
        """Its line of machine code."""
        return self._line

    def __str__(self) -> str:
        return self._line

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._line}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Command):
            return NotImplemented
        return self._line == other._line and self._function == other._function

    def __hash__(self) -> int:
        return hash(self._line)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._load, (self._line, self._function)
