"""One-line functions. The state behind them is for each thread."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from . import _linking
from ._command import Command
from ._core import VM, Compiler, Program, link, peval

__all__ = ["compile", "compile_as_file", "decode", "encode", "peval", "peval2", "run", "timer"]


class _State(threading.local):
    def __init__(self) -> None:
        self.compiler = Compiler()
        self.vm = VM()


_state = _State()


def peval2(text: str) -> Any:
    """Compile a formula or script and run it on this thread's VM. If that fails, nothing has changed."""
    return _state.compiler._compile_and_run(text, _state.vm)


def compile(text: str) -> Program:
    """Compile a formula or script to a sequence of commands, with the definitions that `peval2` has."""
    return _state.compiler.compiler(text)


def run(codes: Sequence[Command]) -> Any:
    """Run commands on the VM of `peval2`."""
    return _state.vm.run(codes)


def encode(codes: Sequence[Command]) -> str:
    """Write commands as machine code: a line for each, with no newline after the last."""
    return codes._encode() if isinstance(codes, Program) else _linking.text_of(codes)


def decode(text: str) -> Program:
    """Read and check machine code. For code that calls host functions, use `Compiler.decode`."""
    return link(text, [])


def compile_as_file(text: str, path: str | os.PathLike[str]) -> None:
    """Compile a formula or script, and write what `encode` gives to `path`, as UTF-8."""
    code = encode(compile(text))
    with open(os.fspath(path), "w", encoding="utf-8", newline="\n") as file:
        file.write(code)


def timer(func: Callable[..., object], *args: object, times: int = 10000) -> float:
    """Call `func(*args)` `times` times, and give the mean milliseconds for a call."""
    if times < 1:
        raise ValueError("times must be at least 1")
    start = time.perf_counter()
    for _ in range(times):
        func(*args)
    return (time.perf_counter() - start) * 1000 / times
