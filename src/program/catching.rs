//! Finds the programs that need values only because they handle the exceptions of host functions on numbers.

use super::Program;
use super::instruction::{Cell, Handling, Instruction, Routine, ValueInstruction};
use crate::limits;

/// With fewer handlers than this, looking for one costs no step.
const FREE_HANDLERS: usize = limits::COMMANDS_PER_STEP as usize;

impl Program {
    /// Whether a run never computes with another kind than a number. It may catch errors, but never looks at one.
    pub(crate) fn stays_on_numbers(&self) -> bool {
        let is_rethrow = |instruction: &ValueInstruction| matches!(instruction, ValueInstruction::Rethrow { .. });
        self.value_instructions.iter().all(is_rethrow)
            && !self.is_decimal
            && self.hosts.iter().all(|host| !host.takes_values)
            && self.variables.iter().all(|variable| variable.needs_number || variable.input_at.is_none())
            && self.routines.iter().all(|routine| self.ignores_errors(routine))
    }

    fn ignores_errors(&self, routine: &Routine) -> bool {
        routine.handlers.len() < FREE_HANDLERS
            && routine.handlers.iter().all(|handler| match handler.action {
                Handling::Catch(_, error) => !self.is_live(routine, error, handler.target),
                Handling::Clean(_) => true,
            })
    }

    /// Whether some path from `start` reads a cell before it writes it.
    fn is_live(&self, routine: &Routine, cell: Cell, start: u32) -> bool {
        let (mut waiting, mut is_seen) = (vec![start], vec![false; routine.code.len()]);
        while let Some(at) = waiting.pop() {
            let Some(&instruction) = routine.code.get(at as usize) else {
                if cell == routine.result {
                    return true;
                }
                continue;
            };
            if std::mem::replace(&mut is_seen[at as usize], true) {
                continue;
            }
            let (read, written) = self.operands(instruction);
            if read.contains(&cell) {
                return true;
            }
            // An instruction that jumps or fails has written nothing.
            waiting.extend(instruction.target());
            waiting.extend(routine.handlers.iter().filter(|other| other.code.contains(&at)).map(|other| other.target));
            if written != Some(cell) && !matches!(instruction, Instruction::Jump { .. }) {
                waiting.push(at + 1);
            }
        }
        false
    }
}
