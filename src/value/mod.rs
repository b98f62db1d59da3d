//! The values of the language, and the operators and functions on them.
//!
//! A [`Value`] is reference-counted and copied on write: an operation changes it in place only while it has one owner.
//! Lists and records keep their deep size and depth up to date, so the limits cost nothing to check. Every operator and
//! function is an [`Operation`], which pays for its memory and its work through a [`Meter`].

mod catalogue;
pub mod decimal;
pub mod functions;
mod importer;
mod list;
mod literal;
mod meter;
mod operation;
pub mod operators;
mod record;
mod shape;
mod spelling;
#[cfg(test)]
mod tests;
mod text;

pub use decimal::{Decimal, LongDecimal};
pub use importer::Importer;
pub use list::List;
pub use literal::{quote, read_literal};
pub use meter::Meter;
pub use operation::{Arguments, Example, Manual, Operation};
pub use operators::{expect_number, index, index_or_null};
pub use record::Record;
pub use spelling::shortest;
pub use text::Text;

use crate::error::Result;
use crate::operation::is_true;

/// A number, a text, a list, a record or null. Cloning is cheap.
///
/// `Display` gives what `str` does. `PartialEq` compares structure; the language's `==` differs from it on null.
#[derive(Clone, Default, PartialEq)]
pub enum Value {
    /// No value.
    #[default]
    Null,
    /// A double. In decimal code it stands for its shortest spelling.
    Number(f64),
    /// A number that no double spells. Only decimal code meets one: other code gets the nearest double.
    Decimal(LongDecimal),
    /// A sequence of Unicode code points.
    Text(Text),
    /// A sequence of values.
    List(List),
    /// Named values, in order.
    Record(Record),
}

const _: () = assert!(size_of::<Value>() <= 16);

impl Value {
    /// A list. It is an error of kind `Limit` if that would be too deep.
    pub fn list(elements: Vec<Self>) -> Result<Self> {
        Self::List(List::new(elements)).within_limits()
    }

    /// A record, in which the last value of a repeated name counts. It is an error of kind `Limit` if it is too deep.
    pub fn record<N: Into<Text>>(fields: impl IntoIterator<Item = (N, Self)>) -> Result<Self> {
        Self::Record(Record::new(fields.into_iter().map(|(name, value)| (name.into(), value)))).within_limits()
    }

    /// A VM applies its own memory limit later. This one only keeps sums of sizes from overflowing.
    fn within_limits(self) -> Result<Self> {
        meter::check_depth(self.depth())?;
        Meter::new(usize::MAX, 0).check_size(self.size())?;
        Ok(self)
    }

    /// The bytes that count against the memory limit, each shared part counted every time. Doubles and null have none.
    #[inline]
    pub fn size(&self) -> usize {
        match self {
            Self::Null | Self::Number(_) => 0,
            Self::Decimal(_) => decimal::LONG_DECIMAL_BYTES,
            Self::Text(text) => text.size(),
            Self::List(list) => list.size(),
            Self::Record(record) => record.size(),
        }
    }

    /// How many lists and records lie inside one another here.
    #[inline]
    pub fn depth(&self) -> usize {
        match self {
            Self::Null | Self::Number(_) | Self::Decimal(_) | Self::Text(_) => 0,
            Self::List(list) => list.depth(),
            Self::Record(record) => record.depth(),
        }
    }

    /// The same for values that share their memory.
    pub fn address(&self) -> Option<usize> {
        match self {
            Self::Null | Self::Number(_) => None,
            Self::Decimal(long) => Some(std::ptr::from_ref::<Decimal>(long).addr()),
            Self::Text(text) => Some(text.address()),
            Self::List(list) => Some(list.address()),
            Self::Record(record) => Some(record.address()),
        }
    }

    /// The kind as a message names it: `null`, `a number`, `a text`, `a list` or `a record`.
    pub fn kind_name(&self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Number(_) | Self::Decimal(_) => "a number",
            Self::Text(_) => "a text",
            Self::List(_) => "a list",
            Self::Record(_) => "a record",
        }
    }

    /// The value in arithmetic on doubles, where null counts as NaN.
    #[inline]
    pub fn as_number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Null => Some(f64::NAN),
            Self::Decimal(long) => Some(long.to_double()),
            _ => None,
        }
    }

    /// Whether it is a double or a long decimal.
    #[inline]
    pub fn is_number(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Decimal(_))
    }

    /// Whether it holds as a condition. `None` for a text, a list or a record.
    #[inline]
    pub(crate) fn as_condition(&self) -> Option<bool> {
        // A long decimal is not 0, although its nearest double may be.
        if let Self::Decimal(_) = self { Some(true) } else { self.as_number().map(is_true) }
    }

    /// The content of a text.
    #[inline]
    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The elements of a list.
    #[inline]
    pub fn as_list(&self) -> Option<&[Self]> {
        if let Self::List(list) = self { Some(list) } else { None }
    }

    /// The fields of a record.
    #[inline]
    pub fn as_record(&self) -> Option<&Record> {
        if let Self::Record(record) = self { Some(record) } else { None }
    }

    /// Whether this is null.
    #[inline]
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// Whether this is null or NaN, which `??` replaces.
    #[inline]
    pub fn is_missing(&self) -> bool {
        matches!(self, Self::Null) || matches!(self, Self::Number(number) if number.is_nan())
    }
}

macro_rules! conversions {
    ($($from:ty: |$value:ident| $result:expr;)+) => {
        $(impl From<$from> for Value {
            #[inline]
            fn from($value: $from) -> Self {
                $result
            }
        })+
    };
}

conversions! {
    f64: |number| Self::Number(number);
    bool: |flag| Self::Number(f64::from(flag));
    &str: |text| Self::Text(text.into());
    String: |text| Self::Text(text.into());
    Text: |text| Self::Text(text);
    List: |list| Self::List(list);
    Record: |record| Self::Record(record);
}
