//! The columns of a table, which may hold texts, gaps and any other values.

use crate::error::Result;
use crate::value::Value;

/// The values of one variable, a row each.
#[derive(Clone)]
pub enum TableColumn<'a> {
    /// Doubles with no gaps.
    Numbers(&'a [f64]),
    /// Indexes into a list of values. An index outside it is null. Each value is tested once, however many rows have it.
    Coded(&'a [i32], &'a [Value]),
    /// Values in the host's own layout, which are read where they lie.
    Entries(&'a dyn Entries),
    /// The same value in every row.
    Scalar(Value),
    /// A column that the program does not read. Its name serves for suggestions.
    Unread,
}

/// What a column holds in one row.
pub enum Entry<'a> {
    /// A gap.
    Null,
    /// A number.
    Number(f64),
    /// A text.
    Text(&'a str),
    /// A value of any kind.
    Value(Value),
}

/// A column in the host's own layout.
///
/// The provided methods are compiled for each implementation with [`Self::entry`] inlined. Override one where the layout
/// allows better.
pub trait Entries: Sync {
    /// How many rows it has.
    fn rows(&self) -> usize;

    /// Whether it is meant to hold numbers and gaps alone. This picks the faster code, and changes no result.
    fn is_numeric(&self) -> bool;

    /// Whether other threads than the caller's may read it.
    fn is_shareable(&self) -> bool {
        true
    }

    /// What a row holds. It may be asked more than once.
    fn entry(&self, row: usize) -> Result<Entry<'_>>;

    /// Fills `numbers` from row `start` on, with NaN for a gap. Adds to `surprises` each row that holds anything else.
    fn numbers(&self, start: usize, numbers: &mut [f64], surprises: &mut Vec<usize>) {
        for (row, number) in (start..).zip(numbers) {
            match self.entry(row) {
                Ok(Entry::Number(found)) => *number = found,
                Ok(Entry::Null) => *number = f64::NAN,
                _ => surprises.push(row),
            }
        }
    }

    /// Fills `flags` from row `start` on: 1 for a row that holds one of `texts`, and 0 for another text, a number or a gap.
    /// Adds the remaining rows to `surprises`.
    fn find(&self, texts: &[&str], start: usize, flags: &mut [f64], surprises: &mut Vec<usize>) {
        for (row, flag) in (start..).zip(flags) {
            match self.entry(row) {
                Ok(Entry::Text(text)) => *flag = f64::from(texts.contains(&text)),
                Ok(Entry::Null | Entry::Number(_)) => *flag = 0.0,
                Ok(Entry::Value(value)) => *flag = f64::from(value.as_text().is_some_and(|text| texts.contains(&text))),
                Err(_) => surprises.push(row),
            }
        }
    }
}

impl From<Entry<'_>> for Value {
    fn from(entry: Entry<'_>) -> Self {
        match entry {
            Entry::Null => Self::Null,
            Entry::Number(number) => number.into(),
            Entry::Text(text) => text.into(),
            Entry::Value(value) => value,
        }
    }
}

impl TableColumn<'_> {
    /// How many rows it has, unless it suits any number of them.
    pub(crate) fn rows(&self) -> Option<usize> {
        match self {
            Self::Numbers(numbers) => Some(numbers.len()),
            Self::Coded(codes, _) => Some(codes.len()),
            Self::Entries(entries) => Some(entries.rows()),
            Self::Scalar(_) | Self::Unread => None,
        }
    }

    /// Whether its rows may differ in kind.
    pub(crate) fn is_mixed(&self) -> bool {
        matches!(self, Self::Coded(..) | Self::Entries(_))
    }

    /// Whether it is meant to hold numbers and gaps alone.
    pub(crate) fn is_numeric(&self) -> bool {
        match self {
            Self::Numbers(_) => true,
            Self::Coded(_, values) => values.iter().all(|value| value.as_number().is_some()),
            Self::Entries(entries) => entries.is_numeric(),
            Self::Scalar(value) => value.as_number().is_some(),
            Self::Unread => false,
        }
    }

    pub(crate) fn value(&self, row: usize) -> Result<Value> {
        Ok(match self {
            Self::Numbers(numbers) => numbers[row].into(),
            Self::Coded(codes, values) => values.get(codes[row] as usize).cloned().unwrap_or_default(),
            Self::Entries(entries) => entries.entry(row)?.into(),
            Self::Scalar(value) => value.clone(),
            Self::Unread => Value::Null,
        })
    }
}
