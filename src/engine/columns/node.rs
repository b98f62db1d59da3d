//! The nodes of a graph: each is one pass over a block of rows.

use crate::operation::{Binary, Unary};

/// A node's output times `scale`, plus `offset`, rounded after each. Arithmetic applies this as it reads, so adding
/// or multiplying by a constant seldom costs a pass.
#[derive(Clone, Copy, PartialEq)]
pub struct Scaled {
    pub node: u32,
    pub scale: f64,
    pub offset: f64,
}

impl Scaled {
    /// Times 1 and plus -0 leave every double as it is.
    pub fn unchanged(node: u32) -> Self {
        Self { node, scale: 1.0, offset: -0.0 }
    }

    pub fn has_offset(self) -> bool {
        self.offset.to_bits() != (-0.0f64).to_bits()
    }

    pub fn is_unchanged(self) -> bool {
        self.scale == 1.0 && !self.has_offset()
    }

    #[inline(always)]
    pub fn apply(self, value: f64) -> f64 {
        value * self.scale + self.offset
    }
}

#[derive(Clone, Copy)]
pub enum Node {
    Column(u32),
    Fill(f64),
    Scale(Scaled),
    /// `+`, `-`, `*` or `/`, then perhaps a square root.
    Arithmetic {
        op: Binary,
        a: Scaled,
        b: Scaled,
        then_sqrt: bool,
    },
    Unary(Unary, u32),
    Binary(Binary, u32, u32),
    PowBy(u32, f64),
    /// The condition, the value if true, the value if false.
    Select(u32, u32, u32),
    /// The bound, and how many draws the row has made.
    Random(u32, u32),
}

impl Node {
    pub fn visit_operands(&mut self, mut visit: impl FnMut(&mut u32)) {
        match self {
            Self::Column(_) | Self::Fill(_) => {}
            Self::Scale(Scaled { node: a, .. }) | Self::Unary(_, a) | Self::PowBy(a, _) => visit(a),
            Self::Arithmetic { a, b, .. } => [&mut a.node, &mut b.node].into_iter().for_each(visit),
            Self::Binary(_, a, b) | Self::Random(a, b) => [a, b].into_iter().for_each(visit),
            Self::Select(condition, a, b) => [condition, a, b].into_iter().for_each(visit),
        }
    }

    /// A rough time for a row, in tenths of a nanosecond. It sizes tasks and pins, and need not be close.
    pub fn cost(self) -> usize {
        match self {
            Self::Column(_) => 0,
            Self::Fill(_) | Self::Scale(_) | Self::Select(..) => 2,
            Self::Arithmetic { .. } => 5,
            Self::Unary(..) | Self::Binary(..) | Self::PowBy(..) | Self::Random(..) => 20,
        }
    }
}
