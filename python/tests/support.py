"""What the tests share: case files, and Python in a process of its own."""

import json
import math
import re
import struct
import subprocess
import sys
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Context, Decimal
from pathlib import Path

from Peval import PevalError
from Peval.compiler import Compiler
from Peval.runtime import VM

TESTS = Path(__file__).resolve().parent
PROJECT = TESTS.parents[1]
DECIMAL128 = Context(prec=34, Emin=-6143, Emax=6144)


@dataclass
class Case:
    expected: str
    variables: dict[str, object]
    source: str
    code: str = ""
    is_decimal: bool = False

    def compiler(self) -> Compiler:
        return Compiler.decimal() if self.is_decimal else Compiler()

    def vm(self) -> VM:
        vm = VM()
        for name, value in self.variables.items():
            vm.setVar(name, value)
        return vm


def read_cases(path: Path) -> list[Case]:
    cases = []
    for line in path.read_text(encoding="utf-8").split("\n"):
        if line and not line.startswith("##"):
            expected, variables, *texts = line.split("\t")
            source, code = map(unescape, [*texts, ""][:2])
            cases.append(Case(expected, read_variables(variables), source, code, path.name == "decimals.tsv"))
    return cases


def read_variables(text: str) -> dict[str, object]:
    if text.startswith("{"):
        return dict(json.loads(text))
    return {name: float(value) for name, value in (pair.split("=") for pair in text.split())}


def unescape(text: str) -> str:
    def plain(escape: re.Match[str]) -> str:
        return chr(int(escape[1], 16)) if escape[1] else {"n": "\n", "r": "\r", "t": "\t"}.get(escape[2], escape[2])

    return re.sub(r"\\u(.{4})|\\(.)", plain, text)


def bits(value: float) -> int:
    """All NaNs count as the same."""
    return int.from_bytes(struct.pack(">d", math.nan if math.isnan(value) else value))


def spelled(value: object) -> str:
    """What must agree between two ways to a value: its kinds, its order and the bits of its numbers."""
    if isinstance(value, list):
        return f"[{', '.join(map(spelled, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{name!r}: {spelled(part)}' for name, part in value.items())}}}"
    if isinstance(value, Decimal):
        return f"{value.normalize(DECIMAL128)}"
    return repr(float(value)) if isinstance(value, int | float) else repr(value)


def outcome_of(work: Callable[..., object], *arguments: object) -> str:
    """The result, spelled, or the kind of error."""
    try:
        return spelled(work(*arguments))
    except PevalError as error:
        assert 0 <= error.start <= error.end
        return f"!{error.kind}"


def run_python(script: str) -> str:
    """The output of a script that must end well."""
    command = [sys.executable, "-c", textwrap.dedent(script)]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout.strip()
