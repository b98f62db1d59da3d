//! Writes the constants and the operations that are not only for numbers.

use super::{Emitter, Key, Operand};
use crate::error::Span;
use crate::operation::Binary;
use crate::program::command::{Access, Command, Effect, Operator, Register};
use crate::syntax::builtin::Builtin;
use crate::value::{Operation, Value, operators};

impl<'a> Emitter<'a> {
    pub fn literal(&mut self, value: Value) -> Operand {
        if let Value::Number(number) = value {
            return Operand::Number(number);
        }
        self.literals.push(value);
        Operand::Literal(self.literals.len() as u32 - 1)
    }

    /// Its value, if that is known now.
    pub fn constant(&self, operand: Operand) -> Option<Value> {
        match operand {
            Operand::Number(number) => Some(number.into()),
            Operand::Literal(index) => Some(self.literals[index as usize].clone()),
            Operand::Register(_) => None,
        }
    }

    /// An operand as arithmetic takes it: null is NaN, and any other kind a `type` error.
    pub fn as_number(&mut self, operand: Operand) -> Operand {
        if self.is_number(operand) { operand } else { self.operate(&operators::NUMBER, &[operand]) }
    }

    pub fn operate(&mut self, operation: &'static Operation, operands: &[Operand]) -> Operand {
        let to = self.write(Operator::Pure(operation), operands);
        if operation.gives_number { self.mark_number(to) } else { Operand::Register(to) }
    }

    pub fn composite(&mut self, builtin: &'static Builtin, operands: &[Operand]) -> Operand {
        let to = self.write(Operator::Composite(builtin), operands);
        self.mark_number(to)
    }

    /// A number that may be NaN or infinite, which in decimal code is an error.
    pub fn checked(&mut self, number: Operand) -> Operand {
        if self.is_decimal { self.operate(&operators::NUMBER, &[number]) } else { number }
    }

    pub fn effect(&mut self, effect: Effect, operands: &[Operand]) -> Operand {
        Operand::Register(self.write(Operator::Effect(effect), operands))
    }

    fn write(&mut self, operator: Operator, operands: &[Operand]) -> Register {
        let registers = operands.iter().map(|&operand| self.register(operand)).collect();
        let to = self.fresh();
        self.emit(Command::Operate(operator, registers, to));
        to
    }

    /// Applies an operation to a register and `others`, and leaves the result there.
    pub fn update(&mut self, target: Register, operation: &'static Operation, others: &[Operand]) {
        let mut registers = vec![target];
        registers.extend(others.iter().map(|&operand| self.register(operand)));
        self.registers[target as usize].version += 1;
        self.draft.has_updates = true;
        self.emit(match registers[..] {
            [a, b] if *operation == operators::PLUS => Command::Binary(Binary::Add, a, b, target),
            _ => Command::Operate(Operator::Pure(operation), registers, target),
        });
    }

    /// As [`Self::update`], for a variable of the VM. The linker makes one instruction of these commands.
    pub fn update_variable(
        &mut self,
        name: &'a str,
        name_span: Span,
        operation: &'static Operation,
        others: &[Operand],
    ) {
        let others: Vec<Operand> = others.iter().map(|&operand| Operand::Register(self.register(operand))).collect();
        let (copy, span) = (self.fresh(), std::mem::replace(&mut self.span, name_span));
        self.emit(Command::Read(Access::VARIABLE, name.into(), copy));
        self.span = span;
        self.update(copy, operation, &others);
        self.emit(Command::SetVar(copy, name.into()));
        self.draft.updated.insert(name.into());
        // The entry cannot be taken out alone, as marks count entries. Between statements no mark is in use.
        self.forget_since(0);
    }

    /// Whether a variable of the VM is sure to hold a number here.
    pub fn holds_number(&self, name: &'a str) -> bool {
        self.assumes_numbers || self.known.get(&Key::Variable(0, name)).is_some_and(|&value| self.is_number(value))
    }
}
