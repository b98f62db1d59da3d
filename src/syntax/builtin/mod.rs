//! The built-in functions: each name, how many arguments it takes, and the operations that it stands for.

mod expand;
mod foreign;
mod table;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

pub use expand::Primitives;
use foldhash::HashMap;
pub use foreign::suggest_by_meaning;
use once_cell::sync::Lazy;

use crate::operation::{Binary, Unary};
use crate::value::{self, Example, Manual, functions};

#[derive(Clone, Debug, PartialEq)]
pub struct Builtin {
    pub name: &'static str,
    pub form: Form,
    /// Whether the plain reading has it.
    pub is_released: bool,
    pub usage: &'static str,
    pub summary: &'static str,
    pub example: Example,
}

/// What the manual says of a built-in function.
#[derive(Clone, Copy, Debug)]
pub struct BuiltinHelp {
    /// Its name.
    pub name: &'static str,
    /// A call with its parameters.
    pub usage: &'static str,
    /// One line on what it gives.
    pub summary: &'static str,
    /// A formula that calls it.
    pub example: &'static str,
    /// The result of that formula as source text, or its kind of error.
    pub result: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Unary(Unary),
    Binary(Binary),
    /// One operation for one argument, another for two.
    Either(Unary, Binary),
    /// One or more values, combined left to right.
    List(Binary),
    Average,
    Hypot,
    Clamp,
    /// `1/f(x)`.
    Reciprocal(Unary),
    /// `f(1/x)`.
    OfReciprocal(Unary),
    ToDegrees,
    Gcd,
    Lcm,
    Median,
    Stdev,
    Pi,
    If,
    Random,
    /// A function on values.
    Values(&'static value::Operation),
    Ifs,
    Switch,
    Coalesce,
    /// `count any all map filter`, which only run over a list or a range.
    Over,
    Print,
    Input,
}

static ALL: Lazy<Vec<Builtin>> = Lazy::new(|| {
    let on_values = functions::ALL.iter().map(|&operation| {
        let Manual { usage, summary, example } = operation.manual.expect("a function has a manual");
        Builtin { name: operation.name, form: Form::Values(operation), is_released: false, usage, summary, example }
    });
    table::NUMBERS.iter().cloned().chain(on_values).chain(table::CONTROL.iter().cloned()).collect()
});

static BY_NAME: Lazy<HashMap<u128, &Builtin>> = Lazy::new(|| {
    all().iter().map(|builtin| (key(builtin.name).expect("built-ins have short names"), builtin)).collect()
});

/// The name in lower case, packed into an integer after a leading 1.
fn key(name: &str) -> Option<u128> {
    let pack = |key, byte: u8| key << 8 | u128::from(byte.to_ascii_lowercase());
    (name.len() < size_of::<u128>()).then(|| name.bytes().fold(1, pack))
}

/// Every built-in, in the order of the manual.
pub fn all() -> &'static [Builtin] {
    &ALL
}

/// The built-in called `name`, in any case.
pub fn find(name: &str) -> Option<&'static Builtin> {
    BY_NAME.get(&key(name)?).copied()
}

/// As `find`, among those of the plain reading.
pub fn find_released(name: &str) -> Option<&'static Builtin> {
    find(name).filter(|builtin| builtin.is_released)
}

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    all().iter().map(|builtin| builtin.name)
}

impl Builtin {
    pub fn help(&self) -> BuiltinHelp {
        let Self { name, usage, summary, example, .. } = *self;
        BuiltinHelp { name, usage, summary, example: example.source, result: example.result }
    }

    /// How many arguments it takes in the plain reading.
    pub fn released_arity(&self) -> RangeInclusive<usize> {
        if self.form == Form::Random { 0..=1 } else { self.form.arity() }
    }

    /// Whether it is a function of numbers that only the full reading has. A variable of that name that holds a number
    /// makes `name(e)` a product.
    pub fn is_of_numbers(&self) -> bool {
        use Form::{Coalesce, Ifs, Input, Over, Pi, Print, Switch, Values};
        !self.is_released && !matches!(self.form, Values(_) | Ifs | Switch | Coalesce | Over | Print | Input | Pi)
    }
}

impl Form {
    pub fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::Pi | Self::Input => 0..=0,
            Self::Unary(_) | Self::Reciprocal(_) | Self::OfReciprocal(_) | Self::ToDegrees => 1..=1,
            Self::Binary(_) | Self::Over => 2..=2,
            Self::Clamp | Self::If => 3..=3,
            Self::Random => 0..=2,
            Self::Either(..) => 1..=2,
            Self::Print => 0..=usize::MAX,
            Self::List(_) | Self::Average | Self::Median | Self::Stdev => 1..=usize::MAX,
            Self::Hypot | Self::Gcd | Self::Lcm | Self::Ifs | Self::Coalesce => 2..=usize::MAX,
            Self::Switch => 3..=usize::MAX,
            Self::Values(operation) => operation.arity.clone(),
        }
    }

    /// Whether it is spelled out in several operations, and decimal code computes all of it in doubles.
    pub fn is_composite(self) -> bool {
        matches!(self, Self::Reciprocal(_) | Self::OfReciprocal(_) | Self::ToDegrees | Self::Hypot)
    }

    /// The operation to call if an argument may be a list.
    pub fn spread(self) -> Option<&'static value::Operation> {
        Some(match self {
            Self::List(Binary::Add) => &functions::SUM,
            Self::List(Binary::Mul) => &functions::PROD,
            Self::List(Binary::Min) => &functions::MIN,
            Self::List(Binary::Max) => &functions::MAX,
            Self::Average => &functions::AVG,
            Self::Median => &functions::MEDIAN,
            Self::Stdev => &functions::STDEV,
            _ => return None,
        })
    }
}
