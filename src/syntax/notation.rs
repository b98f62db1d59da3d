//! How tightly operators bind and how they are written, for the parser and the printer alike.

use super::tree::Op;
use crate::operation::{Binary, Unary};

/// Loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// The operation of `+=` and the like.
    Assignment,
    /// A list without brackets.
    Tuple,
    Choice,
    Or,
    And,
    Not,
    Comparison,
    Coalesce,
    BitOr,
    BitAnd,
    Shift,
    Sum,
    Product,
    Prefix,
    Power,
    Postfix,
    Atom,
}

/// The plain spelling and precedence of an operation that is written as an operator.
#[inline]
pub fn operator(op: Op) -> Option<(&'static str, Precedence)> {
    use Precedence as P;
    Some(match op {
        Op::Or => (" or ", P::Or),
        Op::Bars { .. } => ("||", P::Or),
        Op::And => (" and ", P::And),
        Op::In { .. } => (" in ", P::Comparison),
        Op::Coalesce => ("??", P::Coalesce),
        Op::Positive => ("+", P::Prefix),
        Op::Unary(Unary::Neg) => ("-", P::Prefix),
        Op::Unary(Unary::Not) => ("!", P::Prefix),
        Op::Unary(Unary::BitNot) => ("~", P::Prefix),
        Op::Unary(Unary::Factorial) => ("!", P::Postfix),
        Op::Unary(Unary::Degrees) => ("°", P::Postfix),
        Op::Binary(binary) | Op::Link(binary) => match binary {
            Binary::Less => ("<", P::Comparison),
            Binary::LessOrEqual => ("<=", P::Comparison),
            Binary::Greater => (">", P::Comparison),
            Binary::GreaterOrEqual => (">=", P::Comparison),
            Binary::Equal => ("==", P::Comparison),
            Binary::NotEqual => ("!=", P::Comparison),
            Binary::BitOr => ("|", P::BitOr),
            Binary::BitAnd => ("&", P::BitAnd),
            Binary::ShiftLeft => ("<<", P::Shift),
            Binary::ShiftRight => (">>", P::Shift),
            Binary::Add => ("+", P::Sum),
            Binary::Sub => ("-", P::Sum),
            Binary::Mul => ("*", P::Product),
            Binary::Div => ("/", P::Product),
            Binary::FloorDiv => ("//", P::Product),
            Binary::Rem => ("%", P::Product),
            Binary::Pow => ("^", P::Power),
            _ => return None,
        },
        _ => return None,
    })
}

impl Precedence {
    /// The next level, for one that joins operands left to right.
    pub fn tighter(self) -> Self {
        match self {
            Self::Or => Self::And,
            Self::And => Self::Not,
            Self::BitOr => Self::BitAnd,
            Self::BitAnd => Self::Shift,
            Self::Shift => Self::Sum,
            Self::Sum => Self::Product,
            _ => Self::Prefix,
        }
    }
}
