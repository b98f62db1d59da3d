//! An instruction while it is being tuned, and the cells that it reads and writes.

use smallvec::{SmallVec, smallvec};

use crate::program::instruction::{Cell, Instruction, ValueInstruction};

pub struct Step {
    pub instruction: Instruction,
    /// What an [`Instruction::Value`] stands for.
    pub on_values: Option<ValueInstruction>,
    /// The arguments and the destination of an [`Instruction::Call`], which cannot be changed.
    pub call: Option<(Box<[Cell]>, Cell)>,
    /// Whether it may be there to make a register let go of a value, which can then be changed in place.
    pub may_release: bool,
    pub is_removed: bool,
}

/// The cells of a step for which others may be put.
pub struct Operands<'a> {
    pub sources: SmallVec<[&'a mut Cell; 4]>,
    pub destination: Option<&'a mut Cell>,
}

impl Step {
    pub fn new(instruction: Instruction) -> Self {
        Self { instruction, on_values: None, call: None, may_release: false, is_removed: false }
    }

    pub fn operands(&mut self) -> Operands<'_> {
        use {Instruction as I, ValueInstruction as V};
        let (sources, destination) = match (&mut self.instruction, &mut self.on_values) {
            (I::Move { from: a, to } | I::Random { bound: a, to } | I::Unary { a, to, .. }, _)
            | (I::AddConst { a, to, .. } | I::MulConst { a, to, .. }, _)
            | (_, Some(V::DecimalUnary { a, to, .. })) => (smallvec![a], Some(to)),
            (I::Binary { a, b, to, .. }, _) | (_, Some(V::DecimalBinary { a, b, to, .. })) => {
                (smallvec![a, b], Some(to))
            }
            (I::JumpUnless { condition, .. }, _) => (smallvec![condition], None),
            (I::ForStart { from, to, .. }, _) => (smallvec![from, to], None),
            (_, Some(V::Operate { arguments, to, .. } | V::Effect { arguments, to, .. }))
            | (_, Some(V::Composite { arguments, to, .. })) => (arguments.iter_mut().collect(), Some(to)),
            (_, Some(V::Read { to, .. })) => (smallvec![], Some(to)),
            (I::Jump { .. } | I::Charge { .. } | I::ForNext { .. } | I::Call(_), _) => (smallvec![], None),
            (_, Some(V::Rethrow { .. })) => (smallvec![], None),
            (I::Load { .. } | I::Store { .. } | I::Const { .. } | I::Value(_), _) => {
                unreachable!("these have become moves, or the program is not tuned")
            }
        };
        Operands { sources, destination }
    }

    /// Every cell that it reads, apart from the state of a `for` loop, which no move touches.
    pub fn reads(&mut self) -> SmallVec<[Cell; 4]> {
        match (&self.call, &self.on_values) {
            (Some((arguments, _)), _) => SmallVec::from_slice(arguments),
            (_, Some(ValueInstruction::Rethrow { pending })) => smallvec![*pending],
            _ => self.operands().sources.into_iter().map(|cell| *cell).collect(),
        }
    }

    /// The cell that it has written when the next step runs.
    pub fn writes(&mut self) -> Option<Cell> {
        match (&self.call, self.instruction) {
            (&Some((_, to)), _) | (_, Instruction::ForNext { counter: to, .. }) => Some(to),
            _ => self.operands().destination.copied(),
        }
    }
}
