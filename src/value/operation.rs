//! The one shape that every operator and function on values has.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;

use super::{Meter, Value};
use crate::error::Result;

pub type Call = fn(Arguments<'_>, &mut Meter) -> Result<Value>;
pub type InPlace = fn(&mut Value, Arguments<'_>, &mut Meter) -> Result<()>;

/// An operator or a function. Its errors have no span.
pub struct Operation {
    /// Its name in machine code, which never changes.
    pub name: &'static str,
    /// The caller checks this.
    pub arity: RangeInclusive<usize>,
    /// Whether every result is a number.
    pub gives_number: bool,
    pub call: Call,
    /// Turns the first operand into the result, given the others. If it fails, the first operand is unchanged.
    pub in_place: Option<InPlace>,
    /// Operators have none.
    pub manual: Option<Manual>,
}

/// What a user is told about a function.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Manual {
    pub usage: &'static str,
    pub summary: &'static str,
    pub example: Example,
}

/// A formula, and its result as source text. The result of one that fails is the kind of error: `value error`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Example {
    pub source: &'static str,
    pub result: &'static str,
}

impl Operation {
    /// Calls it on values that lie side by side.
    pub fn apply(&self, values: &[Value], meter: &mut Meter) -> Result<Value> {
        let positions: Vec<u32> = (0..values.len() as u32).collect();
        (self.call)(Arguments { cells: values, positions: &positions }, meter)
    }
}

impl PartialEq for Operation {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Operation {}

impl Hash for Operation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl fmt::Debug for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// The operands of one call, read where they are: operand `i` is `cells[positions[i]]`.
#[derive(Clone, Copy)]
pub struct Arguments<'a> {
    pub cells: &'a [Value],
    pub positions: &'a [u32],
}

impl<'a> Arguments<'a> {
    #[inline]
    pub fn len(self) -> usize {
        self.positions.len()
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.positions.is_empty()
    }

    #[inline]
    pub fn get(self, index: usize) -> &'a Value {
        &self.cells[self.positions[index] as usize]
    }

    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = &'a Value> + Clone {
        self.positions.iter().map(|&position| &self.cells[position as usize])
    }

    /// The first `count` operands, and the rest.
    #[inline]
    pub fn split_at(self, count: usize) -> (Self, Self) {
        let (first, rest) = self.positions.split_at(count);
        (Self { positions: first, ..self }, Self { positions: rest, ..self })
    }
}
