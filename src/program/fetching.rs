//! Derives a program that fetches the host's data as the run reaches it, in place of starting with a copy.
//!
//! A list or a record stays with the host as long as the code only takes parts of it, counts it or tests it for null. So
//! `sum(i in items, i.price)` reads one field of each item, whatever else the items hold.

use foldhash::HashSet;

use super::Program;
use super::flow::{self, Demand};
use super::instruction::{Cell, Fetch, Instruction, Request, Routine, ValueInstruction};
use crate::operation::Binary;
use crate::value::{Operation, Value, functions, operators};

const WHOLE: Demand = 1;

impl Program {
    /// The same program, with a [`Fetch`] for each instruction that may reach the host's data. It is made once.
    pub(crate) fn fetching(&self) -> &Self {
        self.readings.fetching.get_or_insert_with(&(), || {
            let mut derived = self.copy_of_code();
            for (index, routine) in self.routines.iter().enumerate() {
                let are_whole = self.whole_results(routine);
                for (at, &instruction) in routine.code.iter().enumerate() {
                    if let Some((request, to)) = self.request(instruction) {
                        derived.routines[index].code[at] = Instruction::Value(derived.value_instructions.len() as u32);
                        let fetch = Fetch { request, is_whole: are_whole[at], to };
                        derived.value_instructions.push(ValueInstruction::Fetch(fetch));
                    }
                }
            }
            Box::new(derived)
        })
    }

    /// What an instruction may ask of the host's data, and the cell for the answer.
    fn request(&self, instruction: Instruction) -> Option<(Request, Cell)> {
        let is_only_read = |variable: u32| !self.variables[variable as usize].is_assigned;
        match instruction {
            Instruction::Load { variable, to } if is_only_read(variable) => {
                Some((Request::Variable { variable, fields: Box::default(), is_optional: false }, to))
            }
            Instruction::Value(index) => match self.value_instructions[index as usize] {
                ValueInstruction::Read { variable, ref fields, is_optional, to } if is_only_read(variable) => {
                    Some((Request::Variable { variable, fields: fields.clone(), is_optional }, to))
                }
                ValueInstruction::Operate { operation, ref arguments, to } if takes_a_part(operation) => {
                    Some((Request::Part { operation, arguments: arguments.clone() }, to))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// For each instruction, whether later code needs all of its result.
    pub(crate) fn whole_results(&self, routine: &Routine) -> Vec<bool> {
        let mut are_whole = vec![true; routine.code.len()];
        if !flow::is_affordable(routine, routine.cells as usize) {
            return are_whole;
        }
        let targets: HashSet<u32> = routine.code.iter().filter_map(Instruction::target).collect();
        let mut at_end = vec![0; routine.cells as usize];
        at_end[routine.result as usize] = WHOLE;
        flow::backwards(routine, &at_end, |at, demands| {
            let instruction = routine.code[at];
            let (sources, to) = self.operands(instruction);
            are_whole[at] = to.is_some_and(|to| std::mem::take(&mut demands[to as usize]) == WHOLE);
            let before = at.checked_sub(1).filter(|_| !targets.contains(&(at as u32))).map(|at| routine.code[at]);
            let needed_whole = match instruction {
                Instruction::Move { .. } if !are_whole[at] => &[],
                _ if self.compares_with_null(instruction, before) => &[],
                Instruction::Value(index)
                    if let ValueInstruction::Operate { operation, .. } = self.value_instructions[index as usize]
                        && (takes_a_part(operation) || tests_for_null(operation)) =>
                {
                    &sources[1..]
                }
                _ => &sources[..],
            };
            for &cell in needed_whole {
                demands[cell as usize] = WHOLE;
            }
        });
        are_whole
    }

    /// The compiler loads a literal just before the instruction that uses it.
    fn compares_with_null(&self, instruction: Instruction, before: Option<Instruction>) -> bool {
        let (op, a, b) = match instruction {
            Instruction::Binary { op, a, b, .. } => (op, a, b),
            Instruction::Value(index)
                if let ValueInstruction::DecimalBinary { op, a, b, .. } = self.value_instructions[index as usize] =>
            {
                (op, a, b)
            }
            _ => return false,
        };
        let Some(Instruction::Value(index)) = before else { return false };
        let ValueInstruction::Literal { value: Value::Null, to } = self.value_instructions[index as usize] else {
            return false;
        };
        matches!(op, Binary::Equal | Binary::NotEqual) && (to == a || to == b)
    }
}

fn takes_a_part(operation: &Operation) -> bool {
    [&operators::INDEX, &operators::INDEX_OR_NULL, &operators::ELEMENTS, &functions::LEN].contains(&operation)
}

fn tests_for_null(operation: &Operation) -> bool {
    [&operators::IS_MISSING, &operators::IS_NULL, &operators::HOLDS].contains(&operation)
}
