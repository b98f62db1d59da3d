//! Lowers the expressions that may skip a part: `if`, logic, chains of comparisons, `??`, `ifs` and `switch`.

use super::Lowering;
use super::operands::{Arm, Side};
use crate::compile::emitter::Operand;
use crate::operation::{Binary, Unary, is_true};
use crate::program::command::{Command, Register};
use crate::syntax::builtin::Primitives;
use crate::syntax::tree::{NodeId, Op};
use crate::value::{Value, operators};

/// A branch that cannot run is dropped only if it is at most this many nodes, so that looking at it stays cheap.
const LARGEST_DROPPED: usize = 256;

/// The register in which the arms of a choice leave their values.
struct Outcome {
    register: Register,
    is_number: bool,
}

impl Lowering<'_> {
    /// `and`, `or` or `||`, whose left operand has been lowered.
    pub fn logic(&mut self, op: Op, left: Operand, right: NodeId) -> Operand {
        match op {
            Op::And => return self.choose(left, Arm::Truth(right), Arm::Flag(false)),
            Op::Bars { may_join } if !self.emitter.is_number(left) => {
                let joins = self.emitter.operate(&operators::IS_SEQUENCE, &[left]);
                if may_join {
                    return self.join_or_choose(joins, left, right);
                }
                self.start_if(joins);
                self.emitter.operate(&operators::BAD_JOIN, &[left]);
                self.emitter.emit(Command::End);
            }
            Op::Or | Op::Bars { .. } => {}
            _ => unreachable!("{op:?} is no logical operator"),
        }
        self.choose(left, Arm::Flag(true), Arm::Truth(right))
    }

    /// `left || right`, where only the run knows which it is. The code of `right` is written once.
    fn join_or_choose(&mut self, joins: Operand, left: Operand, right: NodeId) -> Operand {
        let (span, mark) = (self.emitter.span, self.emitter.mark());
        let left_test = self.choose(joins, Arm::Given(Operand::Number(0.0)), Arm::Given(left));
        let mut outcome = self.outcome();
        self.start_if(left_test);
        self.give(&mut outcome, Operand::Number(1.0));
        self.emitter.emit(Command::Else);
        let right = self.expression(right);
        self.emitter.span = span;
        self.start_if(joins);
        let joined = self.emitter.operator(Binary::Add, left, right);
        self.give(&mut outcome, joined);
        self.emitter.emit(Command::Else);
        let truth = self.emitter.unary(Unary::Truth, right);
        self.give(&mut outcome, truth);
        self.finish(outcome, 2, mark)
    }

    pub fn choose(&mut self, condition: Operand, if_true: Arm, if_false: Arm) -> Operand {
        if let Operand::Number(condition) = condition {
            let (taken, other) = if is_true(condition) { (if_true, if_false) } else { (if_false, if_true) };
            if self.can_drop(other) {
                return self.arm(taken);
            }
        }
        let condition = self.emitter.register(condition);
        let (mut outcome, mark) = (self.outcome(), self.emitter.mark());
        for (heading, arm) in [(Command::If(condition), if_true), (Command::Else, if_false)] {
            self.emitter.emit(heading);
            let value = self.arm(arm);
            self.give(&mut outcome, value);
            self.emitter.forget_since(mark);
        }
        if matches!(if_true, Arm::Truth(_) | Arm::Flag(_)) {
            self.emitter.mark_flag(outcome.register);
        }
        self.finish(outcome, 1, mark)
    }

    fn arm(&mut self, arm: Arm) -> Operand {
        match arm {
            Arm::Value(id) => self.expression(id),
            Arm::Truth(id) => {
                let span = self.emitter.span;
                let value = self.expression(id);
                self.emitter.span = span;
                self.emitter.unary(Unary::Truth, value)
            }
            Arm::Flag(flag) => Operand::Number(f64::from(flag)),
            Arm::Given(value) => value,
        }
    }

    /// A variable without a value is an error even in a branch that cannot run, so such a branch must stay.
    fn can_drop(&self, arm: Arm) -> bool {
        let (Arm::Value(id) | Arm::Truth(id)) = arm else { return self.emitter.optimize };
        let nodes = self.scope.script.tree.subtree(id);
        let may_read = |op| matches!(op, Op::Variable(_) | Op::Call(_));
        self.emitter.optimize && nodes.len() <= LARGEST_DROPPED && !nodes.iter().any(|node| may_read(node.op))
    }

    /// Each comparison after the first is inside an `.if` on the one before.
    pub fn chain(&mut self, operands: &[NodeId]) -> Operand {
        let tree = &self.scope.script.tree;
        let (mut left, mut left_node) = (self.side(Binary::Equal, operands[0]), operands[0]);
        let (result, mut holds) = (self.emitter.fresh(), Operand::Number(1.0));
        let (mut marks, mut last_needed) = (Vec::new(), None);
        for (index, &link) in operands.iter().enumerate().skip(1) {
            if marks.is_empty() && matches!(holds, Operand::Number(0.0)) {
                let needed = || operands.iter().rposition(|&operand| !self.can_drop(Arm::Value(operand)));
                if last_needed.get_or_insert_with(needed).is_none_or(|needed| needed < index) {
                    break;
                }
            }
            if !matches!(holds, Operand::Number(1.0)) {
                self.emitter.copy(holds, result);
                self.emitter.emit(Command::If(result));
                marks.push(self.emitter.mark());
            }
            let (Op::Link(op), &[right_node]) = (tree.op(link), tree.children(link)) else {
                unreachable!("a chain holds links")
            };
            let right = self.side(op, right_node);
            self.point_between(left_node, right_node);
            holds = self.operator(op, left, right);
            (left, left_node) = (right, right_node);
        }
        let Some(&first_mark) = marks.first() else { return holds };
        self.emitter.copy(holds, result);
        self.emitter.forget_since(first_mark);
        marks.iter().for_each(|_| self.emitter.emit(Command::End));
        self.emitter.mark_flag(result)
    }

    /// Each operand after the first runs inside an `.if` on the one before being missing.
    pub fn coalesce(&mut self, operands: &[NodeId]) -> Operand {
        let (&last, earlier) = operands.split_last().expect("`??` has operands");
        let (mut outcome, mark) = (self.outcome(), self.emitter.mark());
        for &operand in earlier {
            let value = self.optional(operand);
            let is_missing = if self.emitter.is_number(value) {
                self.emitter.unary(Unary::IsNan, value)
            } else {
                self.emitter.operate(&operators::IS_MISSING, &[value])
            };
            self.give(&mut outcome, value);
            self.start_if(is_missing);
        }
        let value = self.expression(last);
        self.give(&mut outcome, value);
        self.finish(outcome, earlier.len(), mark)
    }

    /// `ifs`, or `switch` if it `has_subject`. Each later test is inside the `.else` of the one before.
    pub fn first_that_applies(&mut self, arguments: &[NodeId], has_subject: bool) -> Operand {
        let subject = has_subject.then(|| self.expression(arguments[0]));
        let (pairs, otherwise) = arguments[usize::from(has_subject)..].as_chunks::<2>();
        let (mut outcome, mark) = (self.outcome(), self.emitter.mark());
        for &[test, result] in pairs {
            let mut holds = self.expression(test);
            self.point_at(test);
            if let Some(subject) = subject {
                holds = self.operator(Binary::Equal, Side::from(subject), Side::from(holds));
            }
            self.start_if(holds);
            let before_arm = self.emitter.mark();
            let value = self.expression(result);
            self.give(&mut outcome, value);
            self.emitter.forget_since(before_arm);
            self.emitter.emit(Command::Else);
        }
        let value = match otherwise.first() {
            Some(&otherwise) => self.expression(otherwise),
            None => self.emitter.literal(Value::Null),
        };
        self.give(&mut outcome, value);
        self.finish(outcome, pairs.len(), mark)
    }

    pub fn start_if(&mut self, condition: Operand) {
        let condition = self.emitter.register(condition);
        self.emitter.emit(Command::If(condition));
    }

    fn outcome(&mut self) -> Outcome {
        Outcome { register: self.emitter.fresh(), is_number: true }
    }

    fn give(&mut self, outcome: &mut Outcome, value: Operand) {
        outcome.is_number &= self.emitter.is_number(value);
        self.emitter.copy(value, outcome.register);
    }

    /// Closes the blocks of a choice that started at `mark`.
    fn finish(&mut self, outcome: Outcome, blocks: usize, mark: usize) -> Operand {
        (0..blocks).for_each(|_| self.emitter.emit(Command::End));
        self.emitter.forget_since(mark);
        if outcome.is_number { self.emitter.mark_number(outcome.register) } else { Operand::Register(outcome.register) }
    }
}
