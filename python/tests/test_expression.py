"""Formulas as values."""

import copy
import enum
import math
import pickle
from decimal import Decimal

import numpy as np
import pytest
from Peval import Expression, PevalError
from Peval.compiler import Compiler
from Peval.runtime import VM
from support import TESTS

parse = Expression.parse


def test_text_equality_and_hash() -> None:
    f = parse("2 * x + 1")
    assert str(f) == f.toString() == "((2*x)+1)"
    assert {f: 1}[eval(repr(f))] == 1
    assert f not in (parse("2x"), str(f), None)
    assert copy.deepcopy(f) == f


def test_evaluate_and_call() -> None:
    assert repr(parse("2x + y")(x=1, y=2)) == repr(parse("2x + y").evaluate({"x": 1, "y": 2, "z": 3})) == "4.0"
    assert parse("pi")() == math.pi
    assert parse("self + values")(self=1, values=2) == 3
    with pytest.raises(PevalError):
        parse("A").evaluate()


def test_variables_and_check() -> None:
    f = parse("y + pi x + y")
    assert f.variables() == ["y", "x"]
    assert [(error.kind, error.start) for error in f.check({"y"})] == [("name", 7)]


def test_rewriting() -> None:
    f = parse("2 * x + 1")
    assert f.substitute("x", "4 * x") == f.substitute("x", parse("4x")) == parse("2*(4*x)+1")
    assert f.substitute("x", -3)() == -5
    assert parse("x + 2y").simplify({"y": 4}) == parse("x + 2*4").simplify() == parse("x + 8")
    assert f.derivative("x") == parse("2")
    assert VM().run(parse("2D").compile()) == 6


def test_rewriting_with_values() -> None:
    rule = parse('country in allowed ? "it\'s " + order.id : null')
    assert rule.variables() == ["country", "allowed", "order.id"]
    assert eval(repr(rule)) == rule
    filled = rule.substitute("allowed", ("DE", "FR")).simplify({"order": {"id": 7}, "unused": object()})
    assert (filled.variables(), filled(country="DE"), filled(country="US")) == (["country"], "it's 7", None)
    assert parse("x ?? 1").substitute("x", None)() == 1
    assert [error.kind for error in parse("'a' - x").check({"x"})] == ["type"]


def test_any_string_is_substituted_as_source_text() -> None:
    class Tier(enum.StrEnum):
        GOLD = "gold"

    assert parse("x").simplify({"x": Tier.GOLD})() == "gold"
    assert parse("x").substitute("x", Tier.GOLD) == parse("gold")
    assert parse("x").substitute("x", np.str_("gold")) == parse("gold")


@pytest.mark.parametrize("compiler", [Compiler(), Compiler.decimal()])
@pytest.mark.parametrize("wrong", ["a", None, [1, 2], {"a": 1}])
def test_a_function_takes_only_numbers(compiler: Compiler, wrong: object) -> None:
    f = compiler.parse("x * y").toFunction("x", "y")
    assert f(Decimal("1.5"), np.int64(2)) == 3
    with pytest.raises(TypeError, match="real number"):
        f(wrong, 2)  # type: ignore[call-overload]


def test_functions() -> None:
    f = parse("x - 2y")
    assert parse("x^2").toUnaryOperator("x")(np.float64(3)) == 9
    assert f.toBinaryOperator("y", "x")(1, 5) == 3
    g = f.toFunction("x", "y", "z")
    assert g(5, 1, 0) == g([5, 1, 0]) == g(np.array([5, 1, 0])) == pickle.loads(pickle.dumps(g))(5, 1, 0) == 3
    assert repr(g) == "<Function (x, y, z) -> (x-(2*y))>"


def test_rewriting_keeps_the_functions_of_both_sides() -> None:
    first, second = Compiler(), Compiler()
    first.define("up", lambda x: x + 1)
    first.define("unused", lambda x: x + 10)
    second.define("down", lambda x: x - 100)
    f = first.parse("up(x)").substitute("x", "unused(y)").substitute("y", second.parse("down(z)"))
    del first, second
    assert f(z=0) == -89


def with_functions() -> Expression:
    compiler = Compiler()
    compiler.define("gamma", math.gamma)
    compiler.define("f(x) = 2gamma(x)")
    return compiler.parse("f(x) + y")


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_pickles_with_its_functions(protocol: int) -> None:
    twin = pickle.loads(pickle.dumps(with_functions(), protocol))
    assert twin == with_functions()
    assert twin(x=5, y=1) == 49


def test_pickles_only_if_its_host_functions_do() -> None:
    compiler = Compiler()
    compiler.define("h", lambda x: x)
    assert pickle.loads(pickle.dumps(compiler.parse("x"))) == parse("x")
    with pytest.raises((pickle.PicklingError, AttributeError)):
        pickle.dumps(compiler.parse("h(x)"))


def test_a_stored_pickle_still_loads() -> None:
    expression, function, codes = pickle.loads((TESTS / "version1.pickle").read_bytes())
    vm = VM()
    vm.setVar("x", 5)
    vm.setVar("y", 1)
    assert expression == with_functions()
    assert expression(x=5, y=1) == function(5, 1) == vm.run(codes) == 49


def with_values(compiler: Compiler) -> Expression:
    compiler.defineValues("greatest", -1, max)
    return compiler.parse("{name: greatest(s, 'a') + greatest([s,]), total: x + 0.2}")


@pytest.mark.parametrize(
    ("place", "compiler", "total"), [(0, Compiler(), 0.1 + 0.2), (1, Compiler.decimal(), Decimal("0.3"))]
)
def test_stored_pickles_of_values_and_decimals_still_load(place: int, compiler: Compiler, total: object) -> None:
    expression, codes = pickle.loads((TESTS / "version3.pickle").read_bytes())[place]
    vm = VM()
    vm.setVar("x", 0.1)
    vm.setVar("s", "b")
    assert expression == with_values(compiler)
    assert expression(x=0.1, s="b") == vm.run(codes) == {"name": "bb", "total": total}


def test_stored_pickles_of_an_error_a_decimal_function_and_an_unreached_host_still_load() -> None:
    stored = (TESTS / "version3_more.pickle").read_bytes()
    assert b"jeval expression 3\nunreached gamma 1\n" in stored
    error, function, expression = pickle.loads(stored)
    assert (type(error), error.kind, error.start, error.end) == (PevalError, "name", 4, 9)
    assert "`prise`" in str(error)
    assert function(Decimal("2.50"), 19) == Decimal("2.98")
    assert expression(x=3) == {"twice": 6}


def test_a_pickle_of_a_later_version_is_refused() -> None:
    with pytest.raises(ValueError, match="later"):
        pickle.loads(pickle.dumps(parse("x")).replace(b"expression 3", b"expression 9"))
