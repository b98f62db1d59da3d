//! Lowers statements. Whatever is known about values is forgotten wherever paths meet.

use super::Lowering;
use crate::compile::emitter::Operand;
use crate::operation::{Binary, Unary};
use crate::program::command::Command;
use crate::syntax::builtin::Primitives;
use crate::syntax::clauses::{Loop, Piece, Test};
use crate::syntax::names::Name;
use crate::syntax::tree::{NodeId, Op};
use crate::value::operators;

const ZERO: Operand = Operand::Number(0.0);

impl Lowering<'_> {
    pub fn program(&mut self) {
        self.statement(self.main.root, true);
        self.called_functions();
    }

    /// If `is_last`, the statement's value becomes the routine's result.
    pub fn statement(&mut self, id: NodeId, is_last: bool) {
        let tree = &self.scope.script.tree;
        let children = tree.children(id);
        let mut value = ZERO;
        match tree.op(id) {
            Op::Block | Op::Do if let [earlier @ .., last] = children => {
                earlier.iter().for_each(|&statement| self.statement(statement, false));
                return self.statement(*last, is_last);
            }
            Op::Block | Op::Define(_) => {}
            Op::Branch => return self.branch(id, is_last),
            Op::With => return self.with(children, is_last),
            Op::Try => return self.attempt(id, is_last),
            Op::Finally => {
                self.emitter.emit(Command::Protect);
                self.statement(children[0], is_last);
                self.join(Command::Finally);
                self.statement(children[1], false);
                return self.join(Command::End);
            }
            Op::Assign(name) => value = self.assign(name, children[0], is_last),
            Op::AssignTo(op) => value = self.assign_to(children[0], op, children[1], is_last),
            op @ (Op::While | Op::DoWhile) => self.repeat_while(id, op == Op::DoWhile),
            Op::For(name) => self.repeat_for(id, name),
            Op::Break => return self.emitter.emit(Command::Break),
            Op::Continue => return self.emitter.emit(Command::Continue),
            Op::Return => {
                self.statement(children[0], true);
                if !is_last {
                    self.emitter.emit(Command::Exit);
                }
                return;
            }
            op if op.is_fail() => {
                self.expression(id);
                // It is never reached, and tells the check of variables so.
                return self.emitter.emit(Command::Exit);
            }
            _ => value = self.expression(id),
        }
        if is_last {
            self.emitter.set_result(value);
        }
    }

    /// Lowers a test. Gives whether it holds, and the value that `as` names.
    fn test(&mut self, test: Test) -> (Operand, Operand) {
        let value = self.expression(test.value);
        self.point_at(test.value);
        if test.name.is_none() {
            return (value, value);
        }
        // A copy, as the block may assign the local that it came from.
        let value = Operand::Register(self.emitter.own_copy(value));
        (if self.emitter.is_number(value) { value } else { self.emitter.operate(&operators::HOLDS, &[value]) }, value)
    }

    /// The result starts as 0, which a statement that runs no block leaves. A caught error may have left another.
    fn reset_result(&mut self, is_last: bool) {
        if is_last && self.functions.is_full() {
            self.emitter.set_result(ZERO);
        }
    }

    /// Each piece after a test's block is inside the `.else` of that test.
    fn branch(&mut self, id: NodeId, is_last: bool) {
        self.reset_result(is_last);
        let (mut tests, mut needs_else) = (0, false);
        for piece in self.scope.script.tree.branch_pieces(id) {
            if std::mem::take(&mut needs_else) {
                self.join(Command::Else);
            }
            match piece {
                Piece::Arm(test, block) => {
                    let (holds, value) = self.test(test);
                    self.start_if(holds);
                    self.with_binding(test.name, value, |lowering| lowering.statement(block, is_last));
                    (tests, needs_else) = (tests + 1, true);
                }
                Piece::Step(block) => self.statement(block, false),
                Piece::Otherwise(block) => self.statement(block, is_last),
            }
        }
        (0..tests).for_each(|_| self.join(Command::End));
    }

    fn with(&mut self, children: &[NodeId], is_last: bool) {
        self.reset_result(is_last);
        let test = self.scope.script.tree.test(children[0]);
        let value = self.expression(test.value);
        let value = Operand::Register(self.emitter.own_copy(value));
        let is_null =
            if self.emitter.is_number(value) { ZERO } else { self.emitter.operate(&operators::IS_NULL, &[value]) };
        let is_present = self.emitter.unary(Unary::Not, is_null);
        self.start_if(is_present);
        self.with_binding(test.name, value, |lowering| lowering.statement(children[1], is_last));
        if let Some(&otherwise) = children.get(2) {
            self.join(Command::Else);
            self.statement(otherwise, is_last);
        }
        self.join(Command::End);
    }

    fn attempt(&mut self, id: NodeId, is_last: bool) {
        let tree = &self.scope.script.tree;
        let clauses = tree.try_clauses(id);
        // On numbers, only a host function can fail.
        let can_catch = !clauses.handlers.is_empty() && (!self.emitter.assumes_numbers || self.has_hosts);
        if can_catch {
            self.emitter.emit(Command::Try);
        }
        self.statement(clauses.block, is_last && clauses.otherwise.is_none());
        if let Some(otherwise) = clauses.otherwise {
            if can_catch {
                self.emitter.emit(Command::Else);
            }
            self.statement(otherwise, is_last);
        }
        if !can_catch {
            return;
        }
        for &handler in clauses.handlers {
            let Op::Except(kind, name) = tree.op(handler) else { unreachable!("a handler is an `except`") };
            let error = self.emitter.fresh();
            self.join(Command::Catch(kind, error));
            let block = tree.children(handler)[0];
            self.with_binding(name, Operand::Register(error), |lowering| lowering.statement(block, is_last));
        }
        self.join(Command::End);
    }

    fn repeat_while(&mut self, id: NodeId, forces_first_round: bool) {
        let tree = &self.scope.script.tree;
        let clauses = tree.loop_clauses(id);
        let is_first = forces_first_round.then(|| self.emitter.own_copy(Operand::Number(1.0)));
        self.point_at(id);
        self.join(Command::Loop);
        let test = tree.test(clauses.heading[0]);
        let (mut holds, value) = self.test(test);
        if let Some(is_first) = is_first {
            let truth = self.emitter.unary(Unary::Truth, holds);
            holds = self.emitter.binary(Binary::Add, truth, Operand::Register(is_first));
            self.emitter.copy(ZERO, is_first);
        }
        let holds = self.emitter.register(holds);
        self.emitter.emit(Command::While(holds));
        self.loop_body(&clauses, test.name, value);
        self.end_loop(&clauses);
    }

    fn repeat_for(&mut self, id: NodeId, name: Name) {
        let clauses = self.scope.script.tree.loop_clauses(id);
        let rounds = self.rounds(clauses.heading);
        self.point_at(id);
        self.emitter.forget_since(0);
        let (counter, element) = self.start_rounds(rounds);
        self.loop_body(&clauses, Some(name), element);
        self.emitter.keep_until_here(counter);
        self.end_loop(&clauses);
    }

    fn loop_body(&mut self, clauses: &Loop<'_>, name: Option<Name>, value: Operand) {
        self.with_binding(name, value, |lowering| {
            lowering.statement(clauses.block, false);
            if let Some(step) = clauses.step {
                lowering.join(Command::Step);
                lowering.statement(step, false);
            }
        });
    }

    fn end_loop(&mut self, clauses: &Loop<'_>) {
        if let Some(otherwise) = clauses.otherwise {
            self.join(Command::Else);
            self.statement(otherwise, false);
        }
        self.join(Command::End);
    }

    /// Emits a command after which control may come from elsewhere.
    fn join(&mut self, command: Command) {
        self.emitter.emit(command);
        self.emitter.forget_since(0);
    }
}
