//! Lowers the commands on values.

use super::Linker;
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::operation::Binary;
use crate::program::command::{Access, Command, Effect, Operator, Register};
use crate::program::instruction::{Instruction, ValueInstruction};
use crate::value::{Value, operators};

impl<'a> Linker<'a> {
    pub fn value_instruction(&mut self, instruction: ValueInstruction) -> Instruction {
        self.program.has_values = true;
        self.program.value_instructions.push(instruction);
        Instruction::Value(self.program.value_instructions.len() as u32 - 1)
    }

    pub fn literal(&mut self, value: &Value, to: Register) -> Result<Instruction> {
        let to = self.cell(to)?;
        let value = value.clone().for_code(self.program.is_decimal);
        Ok(self.value_instruction(ValueInstruction::Literal { value, to }))
    }

    /// The instruction of a command that means something else in decimal code. Comparisons do not.
    pub fn in_decimals(&mut self, command: &Command) -> Result<Option<Instruction>> {
        let instruction = match *command {
            Command::Unary(op, a, to) => ValueInstruction::DecimalUnary { op, a: self.cell(a)?, to: self.cell(to)? },
            Command::Binary(op, a, b, to) if !op.is_comparison() => {
                ValueInstruction::DecimalBinary { op, a: self.cell(a)?, b: self.cell(b)?, to: self.cell(to)? }
            }
            Command::Accumulate(..) | Command::Time(..) | Command::Series(..) => {
                return Err(Error::syntax("this command is not for decimal code", self.span)
                    .with_help("write `.add`, `.mul` or `.for` in its place"));
            }
            _ => return Ok(None),
        };
        Ok(Some(self.value_instruction(instruction)))
    }

    pub fn operate(&mut self, operator: Operator, arguments: &[Register], to: Register) -> Result<Instruction> {
        let (arguments, to) = (self.cells(arguments)?, self.cell(to)?);
        let instruction = match operator {
            Operator::Pure(operation) => ValueInstruction::Operate { operation, arguments, to },
            Operator::Composite(builtin) => ValueInstruction::Composite { form: builtin.form, arguments, to },
            Operator::Effect(effect) => {
                self.program.uses_console |= matches!(effect, Effect::Print | Effect::Input);
                ValueInstruction::Effect { effect, arguments, to }
            }
        };
        Ok(self.value_instruction(instruction))
    }

    pub fn read(&mut self, access: Access, name: &'a str, to: Register) -> Result<Instruction> {
        let (variable, to) = (self.read_variable(access, name), self.cell(to)?);
        if access == Access::VARIABLE {
            return Ok(Instruction::Load { variable, to });
        }
        let fields: Box<[Value]> = name.split('.').skip(1).filter(|_| access.is_chain).map(Value::from).collect();
        if fields.len() > limits::CHAINED_FIELDS {
            return Err(Error::limit("a chain has more fields than the limit of 16", self.span));
        }
        Ok(self.value_instruction(ValueInstruction::Read { variable, fields, is_optional: access.is_optional, to }))
    }

    /// Makes one instruction of the four commands that read a variable, change the copy, write it back and drop it.
    /// The variable then has one owner, and so is changed in place. Gives how many commands it took: four, or none.
    pub fn update(&mut self, commands: &'a [Command], spans: &[Span]) -> Result<usize> {
        use Command::{Const, Read, SetVar};
        let [Read(Access::VARIABLE, name, copy), change, SetVar(stored, target), Const(zero, dropped), ..] = commands
        else {
            return Ok(0);
        };
        let (operation, first, others, to) = match change {
            Command::Binary(Binary::Add, a, b, to) => (&operators::PLUS, a, std::slice::from_ref(b), to),
            Command::Operate(Operator::Pure(operation), arguments, to)
                if operation.in_place.is_some()
                    && let [first, others @ ..] = &arguments[..] =>
            {
                (*operation, first, others, to)
            }
            _ => return Ok(0),
        };
        if name != target || [first, to, stored, dropped] != [copy; 4] || others.contains(copy) {
            return Ok(0);
        }
        let variable = self.read_variable(Access::VARIABLE, name);
        self.span = spans[1];
        let (arguments, copy) = (self.cells(others)?, self.cell(*copy)?);
        self.assigned(name)?;
        let update = self.value_instruction(ValueInstruction::Update { operation, variable, arguments });
        self.emit(update);
        self.emit(Instruction::Const { value: *zero, to: copy });
        Ok(4)
    }
}
