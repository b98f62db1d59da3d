//! What the host program offers a text.

use std::ops::RangeInclusive;

/// A function of the host program. The core knows it by a key, and the binding keeps the function itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HostFunction {
    /// What formulas call it.
    pub name: String,
    /// How many arguments it takes, or [`Self::ANY_ARITY`].
    pub arity: usize,
    /// The binding's own number for it.
    pub key: u64,
    /// Whether it takes and gives values of any kind, and not only numbers.
    pub takes_values: bool,
}

impl HostFunction {
    /// The `arity` of a function that takes any number of arguments.
    pub const ANY_ARITY: usize = usize::MAX;

    /// How many arguments a call may have.
    pub fn arities(&self) -> RangeInclusive<usize> {
        if self.arity == Self::ANY_ARITY { 0..=usize::MAX } else { self.arity..=self.arity }
    }
}

/// Which of the built-ins `print` and `input` a host offers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Console {
    /// Neither.
    #[default]
    None,
    /// Only `print`.
    Print,
    /// Both.
    PrintAndInput,
}

/// What a compiler makes of a text, beside the functions that it knows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    pub console: Console,
    /// Whether its numbers are decimals.
    pub is_decimal: bool,
    /// Whether each assignment to an input also sets a marker variable, so that the host can tell that it ran.
    pub marks_assignments: bool,
}
