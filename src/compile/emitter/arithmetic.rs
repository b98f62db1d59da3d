//! Writes the operations on numbers, and folds and rewrites them where the operands are sure to be numbers.
//!
//! Every rewrite here gives the same bits for every operand.

use super::{Emitter, Key, Operand};
use crate::operation::{Binary, DEGREE, Unary};
use crate::program::command::{Command, Register};
use crate::syntax::builtin::Primitives;
use crate::value::operators;

impl Emitter<'_> {
    /// An operator of the source, which may take other kinds than numbers.
    pub fn operator(&mut self, op: Binary, a: Operand, b: Operand) -> Operand {
        if operators::behind(op).is_none() || (self.is_number(a) && self.is_number(b)) {
            return self.binary(op, a, b);
        }
        if matches!(op, Binary::Equal | Binary::NotEqual)
            && let Some(is_null) = self.compared_with_null(a, b).or_else(|| self.compared_with_null(b, a))
        {
            return if op == Binary::Equal { is_null } else { self.unary(Unary::Not, is_null) };
        }
        match (op, b) {
            (Binary::Add, Operand::Number(k)) if !self.is_decimal => self.in_place(a, |to| Command::Accumulate(k, to)),
            (Binary::Mul, Operand::Number(k)) if !self.is_decimal => self.in_place(a, |to| Command::Time(k, to)),
            _ => {
                let to = self.write_binary(op, a, b);
                if op.is_comparison() { self.mark_flag(to) } else { Operand::Register(to) }
            }
        }
    }

    fn rewrites(&self) -> bool {
        self.optimize && !self.is_decimal
    }

    /// A number equals null if it is NaN.
    fn compared_with_null(&mut self, number: Operand, null: Operand) -> Option<Operand> {
        let applies = self.is_number(number) && self.constant(null).is_some_and(|value| value.is_null());
        applies.then(|| self.unary(Unary::IsNan, number))
    }

    /// `total = total op term`, on numbers.
    pub fn accumulate(&mut self, op: Binary, total: Register, term: Operand) {
        let term = self.as_number(term);
        let term = self.register(term);
        self.registers[total as usize].version += 1;
        self.emit(Command::Binary(op, total, term, total));
    }

    /// `.acc` and `.time` work in place, so they get a copy. Allocation drops the move if the original is dead.
    fn in_place(&mut self, a: Operand, command: impl FnOnce(Register) -> Command) -> Operand {
        let to = self.own_copy(a);
        self.emit(command(to));
        Operand::Register(to)
    }

    fn write_binary(&mut self, op: Binary, a: Operand, b: Operand) -> Register {
        let (a, b) = (self.register(a), self.register(b));
        let to = self.fresh();
        self.emit(Command::Binary(op, a, b, to));
        to
    }

    fn compute(&mut self, op: Binary, a: Operand, b: Operand) -> Operand {
        match (op, a, b) {
            (Binary::Add, x, Operand::Number(k)) | (Binary::Add, Operand::Number(k), x) if self.rewrites() => {
                self.in_place(x, |to| Command::Accumulate(k, to))
            }
            (Binary::Mul, x, Operand::Number(k)) | (Binary::Mul, Operand::Number(k), x) if self.rewrites() => {
                self.in_place(x, |to| Command::Time(k, to))
            }
            _ => {
                let to = self.write_binary(op, a, b);
                if op.is_comparison() { self.mark_flag(to) } else { self.mark_number(to) }
            }
        }
    }
}

/// Whether dividing by `k` is multiplying by its reciprocal, which it is for a power of two.
fn has_exact_reciprocal(k: f64) -> bool {
    k.is_normal() && k.recip().is_normal() && k.to_bits() << 12 == 0
}

/// Each of these is a `type` error on a text, a list or a record.
impl Primitives for Emitter<'_> {
    type Value = Operand;

    fn number(&mut self, value: f64) -> Operand {
        Operand::Number(value)
    }

    fn unary(&mut self, op: Unary, a: Operand) -> Operand {
        let a = self.nearby(a);
        match (op, a) {
            // A decimal zero has no sign.
            (Unary::Neg, Operand::Number(a)) if self.is_decimal => return Operand::Number(0.0 - a),
            _ if !self.rewrites() || !self.is_number(a) => {}
            (_, Operand::Number(a)) => return Operand::Number(op.apply(a)),
            (Unary::Degrees, _) => return self.binary(Binary::Mul, a, Operand::Number(DEGREE)),
            (Unary::Truth, Operand::Register(register)) if self.registers[register as usize].is_flag => return a,
            _ => {}
        }
        self.shared(Key::Unary(op, self.identity(a)), |emitter| {
            let (a, to) = (emitter.register(a), emitter.fresh());
            emitter.emit(Command::Unary(op, a, to));
            emitter.mark_number(to)
        })
    }

    fn binary(&mut self, op: Binary, a: Operand, b: Operand) -> Operand {
        use Operand::Number;
        let (mut a, mut b) = (self.nearby(a), self.nearby(b));
        if !(self.is_number(a) && self.is_number(b)) && operators::behind(op).is_some() {
            (a, b) = (self.as_number(a), self.as_number(b));
        }
        match (op, a, b) {
            _ if !self.rewrites() || !self.is_number(a) || !self.is_number(b) => {}
            (_, Number(a), Number(b)) => return Number(op.apply(a, b)),
            (Binary::Sub, _, Number(k)) => return self.binary(Binary::Add, a, Number(-k)),
            (Binary::Div, _, Number(k)) if has_exact_reciprocal(k) => {
                return self.binary(Binary::Mul, a, Number(1.0 / k));
            }
            (Binary::Mul | Binary::Pow, x, Number(1.0)) | (Binary::Mul, Number(1.0), x) => return x,
            // `math::pow` gives exactly these.
            (Binary::Pow, _, Number(2.0)) => return self.binary(Binary::Mul, a, a),
            (Binary::Pow, _, Number(-1.0)) => return self.binary(Binary::Div, Number(1.0), a),
            _ => {}
        }
        self.shared(Key::Binary(op, self.identity(a), self.identity(b)), |emitter| emitter.compute(op, a, b))
    }
}
