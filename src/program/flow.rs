//! Backward data-flow analysis: what later code asks of the value in each cell.

use std::collections::BTreeMap;

use smallvec::{SmallVec, smallvec};

use super::Program;
use super::instruction::{Cell, Instruction, Routine, ValueInstruction};

/// What is asked of a cell, as bits whose meaning the analysis chooses. A cell that nothing reads has none.
pub type Demand = u8;

/// Each jump copies the demands of all cells, so this bounds the product of the two.
const MOST_WORK: usize = 1 << 24;

/// Whether [`backwards`] is quick on a routine with so many cells.
pub fn is_affordable(routine: &Routine, cells: usize) -> bool {
    cells.saturating_mul(routine.code.len()).saturating_mul(1 + routine.handlers.len()) <= MOST_WORK
}

/// Goes through the code from its end, where the cells have the demands `at_end`, until nothing changes. `step` turns the
/// demands after the instruction at a position into those before it. Its last call for each position is the one that holds.
pub fn backwards(routine: &Routine, at_end: &[Demand], mut step: impl FnMut(usize, &mut [Demand])) {
    let handler_targets = routine.handlers.iter().map(|handler| handler.target);
    let targets = routine.code.iter().filter_map(Instruction::target).chain(handler_targets);
    let mut at_targets: BTreeMap<u32, Vec<Demand>> = targets.map(|target| (target, vec![0; at_end.len()])).collect();
    at_targets.insert(routine.code.len() as u32, at_end.into());
    loop {
        let (mut demands, mut has_changed) = (at_end.to_vec(), false);
        for (at, instruction) in routine.code.iter().enumerate().rev() {
            if let Instruction::Jump { .. } = instruction {
                demands.fill(0);
            }
            step(at, &mut demands);
            let handlers = routine.handlers.iter().filter(|handler| handler.code.contains(&(at as u32)));
            for target in instruction.target().into_iter().chain(handlers.map(|handler| handler.target)) {
                join(&mut demands, &at_targets[&target]);
            }
            if let Some(known) = at_targets.get_mut(&(at as u32)) {
                has_changed |= join(known, &demands);
            }
        }
        if !has_changed {
            return;
        }
    }
}

/// Gives whether `demands` grew.
fn join(demands: &mut [Demand], others: &[Demand]) -> bool {
    let mut grew = false;
    for (demand, other) in demands.iter_mut().zip(others) {
        grew |= other & !*demand != 0;
        *demand |= other;
    }
    grew
}

impl Program {
    /// The registers that an instruction reads, and the one that it writes. A loop's hidden cells are left out.
    pub(crate) fn operands(&self, instruction: Instruction) -> (SmallVec<[Cell; 4]>, Option<Cell>) {
        use {Instruction as I, ValueInstruction as V};
        match instruction {
            I::Load { to, .. } | I::Const { to, .. } | I::ForNext { counter: to, .. } => (smallvec![], Some(to)),
            I::Move { from: a, to } | I::Random { bound: a, to } => (smallvec![a], Some(to)),
            I::AddConst { a, to, .. } | I::MulConst { a, to, .. } | I::Unary { a, to, .. } => (smallvec![a], Some(to)),
            I::Binary { a, b, to, .. } => (smallvec![a, b], Some(to)),
            I::Store { from: a, .. } | I::JumpUnless { condition: a, .. } => (smallvec![a], None),
            I::ForStart { from, to, .. } => (smallvec![from, to], None),
            I::Jump { .. } | I::Charge { .. } => (smallvec![], None),
            I::Call(index) => {
                let call = &self.calls[index as usize];
                (self.arguments(call).into(), Some(call.to))
            }
            I::Value(index) => match &self.value_instructions[index as usize] {
                V::Literal { to, .. } | V::Read { to, .. } => (smallvec![], Some(*to)),
                V::Operate { arguments, to, .. } | V::Effect { arguments, to, .. } => (arguments[..].into(), Some(*to)),
                V::Composite { arguments, to, .. } => (arguments[..].into(), Some(*to)),
                V::DecimalUnary { a, to, .. } => (smallvec![*a], Some(*to)),
                V::DecimalBinary { a, b, to, .. } => (smallvec![*a, *b], Some(*to)),
                V::Update { arguments, .. } => (arguments[..].into(), None),
                V::Rethrow { .. } => (smallvec![], None),
                V::Fetch(_) => unreachable!("a program that fetches is only run"),
            },
        }
    }
}
