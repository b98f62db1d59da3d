//! What choices and operators take, beside a plain [`Operand`].

use crate::compile::emitter::Operand;
use crate::syntax::tree::NodeId;

/// One side of a choice.
#[derive(Clone, Copy)]
pub enum Arm {
    Value(NodeId),
    /// 1 or 0, as the node is true or false.
    Truth(NodeId),
    Flag(bool),
    /// What has been computed already.
    Given(Operand),
}

/// An operand of `+` or of a comparison. If it is written `[e]`, this is `e`, and what is beside it decides the rest.
#[derive(Clone, Copy)]
pub struct Side {
    pub value: Operand,
    pub is_lone: bool,
}

impl From<Operand> for Side {
    fn from(value: Operand) -> Self {
        Self { value, is_lone: false }
    }
}
