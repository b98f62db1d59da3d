//! The two readings of a text, and the words on which the choice between them turns.

use compact_str::CompactString;

use super::names::Name;
use super::tree::Op;
use crate::error::Span;

/// How a text is understood. `docs/language.md` says when each applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reading {
    /// Every value is a number, `x[2]` is a product, and `true` is a variable.
    #[default]
    Plain,
    /// The whole language.
    Full,
}

/// The names of built-ins that a run's variables hide, sorted.
pub type Shadows = [CompactString];

/// A name that is a variable in some runs, and something else in others.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub name: Name,
    pub role: Role,
    pub span: Span,
}

/// What a [`Word`] is when it is not what the plain reading makes of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A function of numbers with one argument, as in `mean(x)`. Only a variable that holds a number hides it.
    NumberFunction,
    /// Any other function with one argument, as in `len(x)`.
    Function,
    /// A constant such as `true`. Any variable hides it.
    Constant,
    /// The keyword `as`, or what follows the zero of `0xFF`.
    Spelling,
    /// A list that is indexed, where the plain reading calls or defines a function, as in `min[0]`.
    Indexed,
}

/// The value that a name has where no variable hides it.
#[inline]
pub fn constant(name: &str) -> Option<Op> {
    Some(match name {
        _ if name.len() < 2 => return None,
        "PI" => Op::Number(std::f64::consts::PI),
        "NaN" => Op::Number(f64::NAN),
        "Infinity" => Op::Number(f64::INFINITY),
        _ if name.eq_ignore_ascii_case("true") => Op::Number(1.0),
        _ if name.eq_ignore_ascii_case("false") => Op::Number(0.0),
        _ if name.eq_ignore_ascii_case("null") => Op::Null,
        _ => return None,
    })
}
