"""The exception for errors in a formula."""

import re
from typing import Any, Literal

Kind = Literal["syntax", "name", "arity", "limit", "type", "value"]

SURROGATE = re.compile("[\ud800-\udfff]")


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


def without_surrogates(source: str) -> str:
    """Put U+FFFD for each lone surrogate, which a comment may hold. In quotes that would change a value unnoticed."""
    for line in re.finditer(r".+", source):
        opening = re.search("[#\"'`\u201c\u2018\uff02\uff07\uff40]", line[0])
        if (
            opening
            and opening[0] != "#"
            and (lone := SURROGATE.search(source, line.start() + opening.end(), line.end()))
        ):
            raise PevalError(f"the text has a lone surrogate at index {lone.start()}", "value", *lone.span())
    return SURROGATE.sub("\ufffd", source)
