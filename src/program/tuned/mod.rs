//! The main code of a script with loops, rewritten so that the interpreter runs about half as many instructions.
//!
//! Variables and constants get cells of their own, after the routine's. Loading and storing them are then moves, and
//! `copies` takes most of those out. `step` says which cells an instruction touches.

mod copies;
mod step;

use super::Program;
use super::instruction::{Cell, Handler, Instruction, Routine, ValueInstruction};
use crate::operation::Binary;
use crate::value::{Value, operators};
use step::Step;

/// Larger code is left as it is, as finding what is live takes a pass for each level of loops.
const MOST_INSTRUCTIONS: usize = 4_000;
const MOST_CELLS: u32 = 128;
const MOST_HANDLERS: usize = 64;

pub struct Tuned {
    pub main: Routine,
    /// The program's, with those of the main code rewritten.
    pub value_instructions: Vec<ValueInstruction>,
    /// The cell of the first variable. The constants follow the last.
    pub variables_at: usize,
    pub constants: Vec<Value>,
}

impl Program {
    /// `None` if the main code has no loop, or cannot be tuned. It is kept, with no lock that a `fork` could leave locked.
    #[inline]
    pub(crate) fn tuned(&self) -> Option<&Tuned> {
        self.tuned.get_or_init(|| Box::new(is_worth_tuning(self).then(|| tune(self)))).as_ref()
    }
}

fn is_worth_tuning(program: &Program) -> bool {
    let Routine { code, cells, handlers, .. } = &program.routines[0];
    (code.len() <= MOST_INSTRUCTIONS && *cells <= MOST_CELLS && handlers.len() <= MOST_HANDLERS)
        && code.iter().any(|instruction| matches!(instruction, Instruction::Charge { .. }))
        && !program.value_instructions.iter().any(|instruction| matches!(instruction, ValueInstruction::Fetch(_)))
        && program.readings.origin.as_ref().is_none_or(|origin| origin.optimize)
}

fn tune(program: &Program) -> Tuned {
    let main = &program.routines[0];
    let mut constants = Vec::new();
    let mut steps = as_moves(program, &mut constants);
    let starts = block_starts(main);
    copies::propagate(&mut steps, &starts, main.cells);
    copies::remove_needless(&mut steps, &starts, main);

    // The new index of each step, and of the end.
    let mut places = vec![0];
    for step in &steps {
        places.push(places[places.len() - 1] + u32::from(!step.is_removed));
    }
    let moved = |handler: &Handler| Handler {
        code: places[handler.code.start as usize]..places[handler.code.end as usize],
        target: places[handler.target as usize],
        action: handler.action,
    };
    let mut tuned = Routine {
        code: Vec::new(),
        spans: Vec::new(),
        handlers: main.handlers.iter().map(moved).collect(),
        cells: main.cells + (program.variables.len() + constants.len()) as Cell,
        ..*main
    };
    let mut value_instructions = program.value_instructions.clone();
    for (index, mut step) in steps.into_iter().enumerate().filter(|(_, step)| !step.is_removed) {
        if let Some(target) = step.instruction.target_mut() {
            *target = places[*target as usize];
        }
        if let (Instruction::Value(position), Some(rewritten)) = (step.instruction, step.on_values) {
            value_instructions[position as usize] = rewritten;
        }
        tuned.code.push(step.instruction);
        tuned.spans.extend(main.spans.get(index));
    }
    Tuned { main: tuned, value_instructions, variables_at: main.cells as usize, constants }
}

/// The main code, with a move in place of each load, store and constant.
fn as_moves(program: &Program, constants: &mut Vec<Value>) -> Vec<Step> {
    use Instruction as I;
    let main = &program.routines[0];
    let cell_of = |variable: u32| main.cells + variable;
    let mut constant = |value: Value, to: Cell| {
        constants.push(value);
        Step::new(I::Move { from: cell_of((program.variables.len() + constants.len() - 1) as u32), to })
    };
    let step = |(index, &instruction): (usize, &Instruction)| match instruction {
        I::Load { variable, to } => Step::new(I::Move { from: cell_of(variable), to }),
        I::Store { from, variable } => Step::new(I::Move { from, to: cell_of(variable) }),
        I::Const { value, to } => {
            Step { may_release: value == 0.0 && !follows_update(program, index), ..constant(value.into(), to) }
        }
        I::Call(call) => {
            let call = &program.calls[call as usize];
            Step { call: Some((program.arguments(call).into(), call.to)), ..Step::new(instruction) }
        }
        I::Value(position) => {
            let on_values = match program.value_instructions[position as usize].clone() {
                ValueInstruction::Literal { value, to } => return constant(value, to),
                // It is assigned before it is read, and so cannot be missing.
                ValueInstruction::Read { variable, fields, to, .. }
                    if fields.is_empty() && program.variables[variable as usize].input_at.is_none() =>
                {
                    return Step::new(I::Move { from: cell_of(variable), to });
                }
                // This too joins in place, and is quicker on numbers.
                ValueInstruction::Update { operation, variable, arguments }
                    if *operation == operators::PLUS && !program.is_decimal =>
                {
                    let to = cell_of(variable);
                    return Step::new(I::Binary { op: Binary::Add, a: to, b: arguments[0], to });
                }
                ValueInstruction::Update { operation, variable, arguments } => {
                    let to = cell_of(variable);
                    ValueInstruction::Operate { operation, arguments: [&[to], &arguments[..]].concat().into(), to }
                }
                other => other,
            };
            Step { on_values: Some(on_values), ..Step::new(instruction) }
        }
        _ => Step::new(instruction),
    };
    main.code.iter().enumerate().map(step).collect()
}

/// The constant after an update clears a register that the update has not used.
fn follows_update(program: &Program, index: usize) -> bool {
    matches!(
        program.routines[0].code[..index].last(),
        Some(&Instruction::Value(position))
            if matches!(program.value_instructions[position as usize], ValueInstruction::Update { .. })
    )
}

/// By index: whether control can get there other than from the instruction before.
fn block_starts(main: &Routine) -> Vec<bool> {
    let mut starts = vec![false; main.code.len() + 1];
    let jumps = main.code.iter().filter_map(Instruction::target);
    for target in jumps.chain(main.handlers.iter().map(|handler| handler.target)) {
        starts[target as usize] = true;
    }
    starts
}
