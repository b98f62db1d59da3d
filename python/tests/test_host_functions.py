"""Python callables in formulas."""

import gc
import math
import pickle
import weakref
from collections.abc import Callable
from typing import Any

import pytest
from Peval import PevalError
from Peval.compiler import Compiler
from Peval.Peval2 import decode, encode
from Peval.runtime import VM


def compiler_with(name: str, function: Callable[..., Any]) -> Compiler:
    compiler = Compiler()
    compiler.define(name, function)
    return compiler


def test_arity_comes_from_the_signature_or_the_caller() -> None:
    compiler = compiler_with("net", lambda x, rate=0.25: x / (1 + rate))
    compiler.define("seven", lambda: 7)
    compiler.define("mix", 3, lambda *a: a[0] * a[1] + a[2])
    compiler.define("twice(x) = 2x")
    assert VM().run(compiler.compiler("mix(net(5), seven(), twice(1))")) == 30
    assert [error.kind for error in compiler.check("net(1, 2)")] == ["arity"]
    assert repr(compiler) == "<Compiler with mix, net, seven, twice>"


def test_calls_are_never_folded_or_shared() -> None:
    counter = iter(range(1, 10))
    assert VM().run(compiler_with("tick", lambda _: next(counter)).compiler("10tick(0) + tick(0)")) == 12


def test_an_exception_passes_through_and_changes_no_variable() -> None:
    vm, compiler = VM(), compiler_with("inverse", lambda x: 1 / x)
    with pytest.raises(ZeroDivisionError):
        vm.run(compiler.compiler("A = 5; inverse(0)"))
    with pytest.raises(ZeroDivisionError):
        vm.runAll(compiler.compiler("inverse(x)"), {"x": range(100_000, -1, -1)})
    assert vm.getVar("A") == 0


def test_a_result_must_be_a_number() -> None:
    with pytest.raises(TypeError):
        VM().run(compiler_with("word", lambda: "1").compiler("word()"))


def test_a_function_may_use_its_vm_also_in_a_long_run() -> None:
    vm, inner = VM(), Compiler().compiler("sum(k in 1..20000, D)")
    compiler = compiler_with("again", lambda: vm.run(inner))
    assert vm.run(compiler.compiler("sum(j in 1..3, sum(k in 1..50000, B) + again())")) == 330_000


def test_code_keeps_the_functions_that_it_was_compiled_with() -> None:
    compiler = compiler_with("h", lambda x: x + 1)
    compiler.define("old(x) = h(x)")
    compiler.define("h", lambda x: x + 100)
    codes = compiler.compiler("1000old(0) + h(0) + old(1)")
    compiler.close()
    assert VM().run(codes) == VM().run(list(codes)) == 1102
    with pytest.raises(ValueError, match="closed"):
        compiler.compiler("1")


def test_joined_code_may_not_mean_two_functions_by_one_name() -> None:
    with pytest.raises(PevalError, match="two different host functions") as caught:
        VM().run(compiler_with("h", abs).compiler("h(1)") + compiler_with("h", math.exp).compiler("h(1)"))
    assert caught.value.kind == "name"


def test_joined_code_may_call_equal_bound_methods_by_one_name() -> None:
    three = 3.0
    first, second = compiler_with("h", three.__add__), compiler_with("h", three.__add__)
    assert VM().run(first.compiler("h(1)") + second.compiler("h(2)")) == 5


def test_machine_code_finds_its_functions_through_the_compiler() -> None:
    compiler = compiler_with("gamma", math.gamma)
    codes = compiler.compiler("gamma(5)")
    assert VM().run(compiler.decode(encode(codes))) == VM().run(pickle.loads(pickle.dumps(codes))) == 24
    with pytest.raises(PevalError, match="no host function"):
        decode(encode(codes))


def test_a_child_compiler_never_changes_its_parent() -> None:
    parent = compiler_with("h", lambda a, b: a - b)
    with Compiler(parent) as child:
        assert VM().run(child.compiler("f(a, b) = h(a, b); f(3, 1)")) == 2
    assert parent.check("f(3, 1)") and not parent.check("h(3, 1)")


class Owner:
    held: object

    def half(self, x: float) -> float:
        return x / 2


HOLDERS: list[Callable[[Compiler], object]] = [
    lambda compiler: compiler,
    lambda compiler: compiler.compiler("half(x)"),
    lambda compiler: (codes := compiler.compiler("half(x)"), codes[0]),
    lambda compiler: compiler.parse("half(x)").simplify(),
    lambda compiler: compiler.parse("half(x)").toUnaryOperator("x"),
]


@pytest.mark.parametrize("hold", HOLDERS)
def test_a_cycle_through_a_function_is_collected(hold: Callable[[Compiler], object]) -> None:
    owner = Owner()
    owner.held = hold(compiler_with("half", owner.half))
    watch = weakref.ref(owner)
    del owner
    gc.collect()
    assert watch() is None


def test_a_function_of_values() -> None:
    compiler, rates = Compiler(), {"DE": {"vat": 19}}
    compiler.defineValues("lookup", 1, rates.get)
    compiler.defineValues("pack", -1, lambda *values: values)
    codes = compiler.compiler("pack(lookup('DE').vat, lookup('FR'), pack(), pack({a: [1, 2]}))")
    for same in (codes, list(codes), compiler.decode(encode(codes))):
        assert VM().run(same) == [19, None, [], [{"a": [1, 2]}]]
    assert [error.kind for error in compiler.check("lookup(1, 2)")] == ["arity"]


def test_a_function_of_numbers_refuses_a_text() -> None:
    with pytest.raises(PevalError) as caught:
        VM().run(compiler_with("h", abs).compiler("h('a')"))
    assert caught.value.kind == "type"


def raising(error: BaseException) -> Compiler:
    def function(*_: object) -> float:
        raise error

    compiler = Compiler()
    compiler.define("numbers", 0, function)
    compiler.defineValues("anything", 0, function)
    return compiler


@pytest.mark.parametrize("call", ["numbers()", "anything()"])
def test_a_script_catches_an_ordinary_exception(call: str) -> None:
    error = LookupError("no such rate")
    compiler = raising(error)
    caught = VM().run(compiler.compiler(f"try {{ {call} }} except host as e {{ e }}"))
    assert caught["kind"] == "host" and "no such rate" in caught["message"]
    for script in (f"try {{ {call} }} except value {{ 1 }}", f"try {{ {call} }} finally {{ A = 1 }}"):
        with pytest.raises(LookupError) as uncaught:
            VM().run(compiler.compiler(script))
        assert uncaught.value is error


def test_the_exception_that_leaves_is_the_one_that_was_not_caught() -> None:
    script = "try { h(0) } finally { for k in 1..3 { try { h(k) } except { n = sum(j in 1..20000, j) } } }"
    with pytest.raises(KeyError, match="0.0"):
        VM().run(compiler_with("h", lambda key: {-1: 0}[key]).compiler(script))


@pytest.mark.parametrize(
    "error", [KeyboardInterrupt(), SystemExit(), MemoryError(), RecursionError(), PevalError("", "limit", 0, 0)]
)
def test_no_script_catches_or_delays_an_interrupt_or_a_limit(error: BaseException) -> None:
    compiler, calls = raising(error), list[float]()
    compiler.defineValues("note", 1, calls.append)
    with pytest.raises(type(error)):
        VM().run(compiler.compiler("try { anything() } except { note(1) } finally { note(2) }"))
    assert calls == []


def test_a_result_that_holds_itself_is_a_limit_error() -> None:
    compiler, cycle = Compiler(), list[object]()
    cycle.append(cycle)
    compiler.defineValues("cycle", 0, lambda: cycle)
    with pytest.raises(PevalError) as caught:
        VM().run(compiler.compiler("try { cycle() } except { 1 }"))
    assert caught.value.kind == "limit"
