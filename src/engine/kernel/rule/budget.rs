//! Writes the code by which a rule's loops pay for their work.

use ristretto_classfile::attributes::Instruction as J;

use super::steps::{Code, Operand, Step};
use super::writer::Writer;
use super::{Form, OBJECT};
use crate::engine::kernel::class_writer::Local;
use crate::limits;

const BUDGET: &str = "Jeval/RuleBudget";

/// A run that takes more steps than this in loops is left to the interpreter, which counts exactly and can be
/// interrupted. An instruction is a step, and reading a long text or a list costs more.
pub const MOST_LOOP_STEPS: i32 = 1 << 18;

/// The methods of `RuleValues` that may read all of a list or a record. The others may read all of a text.
const READS_PARTS: [&str; 4] = ["isIn", "contains", "equal", "plus"];

impl Writer<'_, '_> {
    pub fn spend(&mut self, steps: i32, steps_left: Local) {
        self.code.load(steps_left);
        self.code.int(steps);
        self.code.member(J::Invokestatic, (BUDGET, "spend", "(II)I"));
        self.code.store(steps_left);
    }

    /// Pays for reading the object on the stack, and takes that off.
    pub fn spend_on_object(&mut self, has_parts: bool, steps_left: Local) {
        let method = if has_parts { "spendOnWhole" } else { "spendOnText" };
        self.code.load(steps_left);
        self.code.member(J::Invokestatic, (BUDGET, method, &format!("({OBJECT}I)I")));
        self.code.store(steps_left);
    }

    pub fn spend_on_operands(&mut self, code: &Code, steps_left: Local) {
        let (operands, reads_parts) = match code {
            Code::Not(code) => return self.spend_on_operands(code, steps_left),
            Code::Binary(_, codes) => return codes.iter().for_each(|code| self.spend_on_operands(code, steps_left)),
            Code::Any(codes) => return codes.iter().for_each(|code| self.spend_on_operands(code, steps_left)),
            // It reads no more than its constant has.
            Code::InJava("isText", operands, _) => (&operands[1..], false),
            Code::InJava(method, operands, _) => (&operands[..], READS_PARTS.contains(method)),
            Code::InRust(_, operands) => (&operands[..], true),
            Code::Push(_)
            | Code::Unary(..)
            | Code::DecimalUnary(..)
            | Code::DecimalBinary(..)
            | Code::DecimalOperand(_)
            | Code::Read(..)
            | Code::Fields(..) => return,
        };
        for operand in operands {
            match operand {
                Operand::Cell(_, Form::Object) => {
                    self.operand(operand);
                    self.spend_on_object(reads_parts, steps_left);
                }
                Operand::Constant(value) if value.size() >= limits::BYTES_PER_STEP => {
                    self.spend(i32::try_from(value.size() / limits::BYTES_PER_STEP).unwrap_or(i32::MAX), steps_left);
                }
                _ => {}
            }
        }
    }
}

/// How many instructions the loop has whose `Charge` is at `at`. Its test, just before, jumps past them.
pub fn round_length(steps: &[Step], at: u32) -> i32 {
    let end = if let Step::Control(test, _) = steps[at as usize - 1] { test.target() } else { None };
    end.map_or(1, |end| end.saturating_sub(at).max(1)).cast_signed()
}
