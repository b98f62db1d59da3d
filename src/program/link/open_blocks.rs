//! What the linker remembers of a block until its `.end`.

use crate::program::instruction::{Cell, Pending};

/// A block that has not met its `.end`.
pub enum Block {
    /// `jump` skips the part being read.
    If {
        jump: usize,
        has_else: bool,
    },
    Loop,
    /// The `.else` of a loop, which these jumps of its `.break`s skip.
    LoopElse(Vec<usize>),
    Try(Try),
    /// The first part of the routine's innermost [`Protect`].
    Protect,
    Finally(Protect),
    Routine,
}

pub struct Loop {
    pub start: u32,
    /// Where its test and its `Charge` are. A `.loop` has none until its `.while`.
    pub test: Option<usize>,
    pub breaks: Vec<usize>,
    pub continues: Vec<usize>,
    pub has_step: bool,
    /// Where its event is.
    pub event: usize,
    /// How many `.protect` blocks are around it.
    pub protects: usize,
    pub hidden_cells_outside: u32,
    pub work_before: u64,
}

pub struct Try {
    pub start: u32,
    /// The end of the code whose errors it catches, once that is known.
    pub end: Option<u32>,
    /// The jumps from the end of each part to the end of the whole.
    pub finished: Vec<usize>,
}

pub struct Protect {
    pub start: u32,
    pub pending: Cell,
    pub hidden_cells_outside: u32,
    /// The jumps into its `finally` block, and the ways out that they stand for.
    pub jumps: Vec<usize>,
    pub ways_out: Vec<Pending>,
}
