"""The VM, commands and compiled code."""

import copy
import inspect
import itertools
import pickle
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from Peval import PevalError, runtime
from Peval import runtime as r
from Peval.Peval2 import compile, decode, encode
from Peval.runtime import VM, Command

SAMPLE_COMMANDS: list[tuple[Command, str]] = [
    (r.InitRegister(32), ".initReg 32"),
    (r.InitVar("e", 0), ".initVar e -> r0"),
    (r.SetVar(0, "y"), ".setVar r0 -> y"),
    (r.Const(1.5, 1), ".const 1.5 -> r1"),
    (r.Move(1, 2), ".move r1 -> r2"),
    (r.Add(1, 2, 3), ".add r1 r2 -> r3"),
    (r.Min(1, 2, 3), ".min r1 r2 -> r3"),
    (r.Mul(1, 2, 3), ".mul r1 r2 -> r3"),
    (r.Div(1, 2, 3), ".div r1 r2 -> r3"),
    (r.Accumulate(5, 0), ".acc 5.0 -> r0"),
    (r.Time(1e7, 0), ".time 1.0E7 -> r0"),
    (r.Sin(1, 0), ".sin r1 -> r0"),
    (r.Cos(1, 0), ".cos r1 -> r0"),
    (r.Tan(1, 0), ".tan r1 -> r0"),
    (r.Log(1, 0), ".log r1 -> r0"),
    (r.Ln(1, 0), ".ln r1 -> r0"),
    (r.Sqrt(1, 0), ".sqrt r1 -> r0"),
    (r.Apply("pow", 0, 1, 0), ".apply pow r0 r1 -> r0"),
    (r.Random(1, 0), ".random r1 -> r0"),
    (r.Return(0), ".return r0"),
    (r.ReturnNumber(3), ".retNum 3.0"),
    (r.If(0), ".if r0"),
    (r.Else(), ".else"),
    (r.End(), ".end"),
    (r.Loop(), ".loop"),
    (r.While(1), ".while r1"),
    (r.For(0, 1, 2), ".for r0 r1 -> r2"),
    (r.Break(), ".break"),
    (r.Continue(), ".continue"),
    (r.Exit(), ".exit"),
    (r.Series("sum", 0, 1, 2), ".series sum r0 r1 -> r2"),
    (r.Function("f", 2), ".function f 2"),
    (r.Call("f", 0, 1, 2), ".call f r0 r1 -> r2"),
    (r.Host("now", 0), ".host now -> r0"),
]


def test_the_main_loop() -> None:
    vm, codes, total = VM(), compile("sqrt((x+1)(x+2))"), 0.0
    for x in range(1, 10001):
        vm.setVar("x", x)
        total += vm.run(codes)
    assert total == 50019998.93564133
    assert VM.verCode == vm.verCode == 1


@pytest.mark.parametrize("name", sorted(set(runtime.__all__) - {"VM", "Command"}))
def test_every_command_class_writes_the_command_that_it_documents(name: str) -> None:
    made = getattr(runtime, name)
    parameters = inspect.signature(made).parameters.values()
    samples: dict[type, list[object]] = {str: ["null"], float: [0.5], int: [1]}
    operands = [[1, 2, 3] if each.kind is each.VAR_POSITIONAL else samples[each.annotation] for each in parameters]
    mnemonic = made(*itertools.chain(*operands)).toCode().split(" ")[0]
    assert re.search(rf"`{mnemonic}[ `]", made.__doc__)


def test_commands_write_their_text_and_pickle() -> None:
    for command, text in SAMPLE_COMMANDS:
        twin = pickle.loads(pickle.dumps(command))
        assert command.toCode() == str(command) == text
        assert (twin, type(twin), hash(twin)) == (command, type(command), hash(command))


def test_compiled_code_is_a_sequence_of_commands() -> None:
    codes = compile("2x")
    assert isinstance(codes, Sequence)
    assert codes == [r.InitVar("x", 0), r.Time(2, 0), r.Return(0)] != compile("3x")
    assert (len(codes), type(codes[-1]), codes[1:2]) == (3, r.Return, [r.Time(2, 0)])
    assert (codes.index(r.Return(0)), codes.count(r.Return(0)), r.Return(0) in codes) == (2, 1, True)
    assert [*reversed(codes)] == codes[::-1]
    assert {codes: 1}[pickle.loads(pickle.dumps(codes))] == 1
    with pytest.raises(IndexError):
        codes[3]


def test_run_runs_what_a_list_holds_now() -> None:
    vm, codes = VM(), list(compile("2D"))
    assert vm.run(codes) == 6
    codes[1] = r.Time(10, 0)
    assert vm.run(codes) == vm.run(tuple(codes)) == 30
    assert vm.run(compile("2D") + [r.Accumulate(1, 0), r.Return(0)]) == 7
    assert vm.run(codes + compile("4D")) == vm.run(compile("2D") + compile("4D")) == 12


def test_a_subclass_of_a_command_runs_as_its_parent() -> None:
    class Answer(r.ReturnNumber):
        pass

    assert VM().run([Answer(42)]) == 42


@pytest.mark.parametrize("codes", [[], [r.Return(16)], [r.Return(-1)], [r.If(0)], [r.Apply("nothing", 0, 0)]])
def test_hand_written_code_is_checked(codes: list[Command]) -> None:
    with pytest.raises(PevalError) as caught:
        VM().run(codes)
    assert caught.value.kind == "syntax"


def test_a_name_cannot_smuggle_in_a_line() -> None:
    with pytest.raises(PevalError):
        r.InitVar("x -> r0\n.retNum 1 #", 0)


def test_older_machine_code_decodes() -> None:
    codes = decode(".const 2.5 -> 0\n\n# comment\n.opposite -> r0\n.toInt r0 -> r0\n.pass\n.return r0")
    assert VM().run(codes) == VM().run(decode(encode(list(codes)))) == -3


@pytest.mark.parametrize("value", [3, -1, True, 2**63 - 1, 10**30, Fraction(1, 3), Decimal("0.1"), np.float32(0.1)])
def test_variables_take_any_real_number(value: float) -> None:
    vm = VM()
    vm.setVar("größe", value)
    assert repr(vm.getVar("größe")) == repr(float(value))


def test_methods_take_keywords() -> None:
    vm = VM()
    vm.setVar(value=2, name="x")
    vm.setVar("y", value=3)
    assert vm.run(codes=compile("x y")) == 6


def test_step_limit_and_seed() -> None:
    vm = VM()
    vm.setStepLimit(100)
    with pytest.raises(PevalError) as caught:
        vm.run(compile("A = 9; while (1) { }"))
    assert (caught.value.kind, vm.getVar("A")) == ("limit", 0)
    draws = []
    for seed in (42, 42, -1):
        vm.setSeed(seed)
        draws.append(vm.run(compile("random()")))
    assert draws[0] == draws[1] != draws[2]


def test_a_copy_has_its_own_variables() -> None:
    vm = VM()
    vm.setVar("x", 1)
    copies = [copy.copy(vm), copy.deepcopy(vm)]
    vm.setVar("x", 2)
    assert [each.getVar("x") for each in copies] == [1, 1]


def test_a_closed_vm_refuses_work() -> None:
    with VM() as vm:
        vm.setVar("x", 1)
    for use in (lambda: vm.setVar("x", 2), lambda: vm.run(compile("1")), lambda: vm.runAll(compile("x"), {"x": [1]})):
        with pytest.raises(ValueError, match="closed"):
            use()


def test_reprs() -> None:
    vm = VM()
    vm.setVar("x", 1.5)
    assert repr(vm) == "<VM x=1.5>"
    assert repr(r.Add(1, 2, 0)) == "<Add: .add r1 r2 -> r0>"
    assert repr(compile("x")) == "<Program: .initVar x -> r0; .return r0>"
    assert repr(decode(".pass\n" * 100)).endswith("; and 88 more>")
