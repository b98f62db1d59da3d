"""The exception for errors in a formula."""

from typing import Any, Literal

Kind = Literal["syntax", "name", "arity", "limit", "type", "value"]


class PevalError(ValueError):
    """An error in a formula, a script or machine code. Its message is the rendered report.

    `kind` is "syntax", "name", "arity", "limit", "type" or "value", and `text[error.start:error.end]` is the cause.
    """

    __module__ = "Peval"

    def __init__(self, report: str, kind: Kind, start: int, end: int) -> None:
        super().__init__(report)
        self.kind = kind
        self.start = start
        self.end = end

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.kind, self.start, self.end), self.__dict__
