//! Copies a host's data into a value.

use super::list::{ELEMENT_BYTES, LIST_BYTES};
use super::meter::check_depth;
use super::record::{FIELD_BYTES, RECORD_BYTES};
use super::{List, Meter, Record, Text, Value};
use crate::error::{Error, Result};

/// Builds one value from the events of a walk over a host's data.
///
/// Each event checks the limits on depth and size, so a walk that stops at the first error ends quickly, even on data
/// that is cyclic or holds one part very many times. Events out of order are an error of kind `Argument`.
pub struct Importer {
    meter: Meter,
    size: usize,
    open: Vec<Open>,
    result: Option<Value>,
}

/// A list or a record that has begun and not ended.
enum Open {
    List(Vec<Value>),
    Record { fields: Vec<(Text, Value)>, next_name: Option<Text> },
}

impl Importer {
    /// For a value of at most `memory_limit` bytes.
    pub fn new(memory_limit: usize) -> Self {
        Self { meter: Meter::new(memory_limit, u64::MAX), size: 0, open: Vec::new(), result: None }
    }

    /// Adds null.
    pub fn null(&mut self) -> Result<()> {
        self.place(Value::Null)
    }

    /// Adds a number.
    pub fn number(&mut self, number: f64) -> Result<()> {
        self.place(Value::Number(number))
    }

    /// Adds a text.
    pub fn text(&mut self, text: &str) -> Result<()> {
        self.grow(Text::size_for(text.len()))?;
        self.place(text.into())
    }

    /// Adds a value that is built already.
    pub fn value(&mut self, value: Value) -> Result<()> {
        check_depth(self.open.len() + value.depth())?;
        self.grow(value.size())?;
        self.place(value)
    }

    /// Starts a list. What is added up to the matching [`end_list`](Self::end_list) are its elements.
    pub fn begin_list(&mut self) -> Result<()> {
        self.begin(Open::List(Vec::new()), LIST_BYTES)
    }

    /// Ends the innermost list.
    pub fn end_list(&mut self) -> Result<()> {
        let Some(Open::List(elements)) = self.open.pop() else { return Err(out_of_order()) };
        self.place(List::new(elements).into())
    }

    /// Starts a record. Up to the matching [`end_record`](Self::end_record), each value follows its name.
    pub fn begin_record(&mut self) -> Result<()> {
        self.begin(Open::Record { fields: Vec::new(), next_name: None }, RECORD_BYTES)
    }

    /// Names the next value. If a name is repeated, its last value counts.
    pub fn field(&mut self, name: &str) -> Result<()> {
        self.grow(FIELD_BYTES + Text::size_for(name.len()))?;
        let Some(Open::Record { next_name: next_name @ None, .. }) = self.open.last_mut() else {
            return Err(out_of_order());
        };
        *next_name = Some(name.into());
        Ok(())
    }

    /// Ends the innermost record.
    pub fn end_record(&mut self) -> Result<()> {
        let Some(Open::Record { fields, next_name: None }) = self.open.pop() else { return Err(out_of_order()) };
        self.place(Record::new(fields.into_iter()).into())
    }

    /// The value.
    pub fn finish(self) -> Result<Value> {
        self.result.filter(|_| self.open.is_empty()).ok_or_else(out_of_order)
    }

    fn begin(&mut self, open: Open, size: usize) -> Result<()> {
        check_depth(self.open.len() + 1)
            .map_err(|error| error.with_help("check that the data does not hold itself"))?;
        self.grow(size)?;
        self.open.push(open);
        Ok(())
    }

    fn grow(&mut self, bytes: usize) -> Result<()> {
        self.size = self.size.saturating_add(bytes);
        self.meter.check_size(self.size)
    }

    fn place(&mut self, value: Value) -> Result<()> {
        if matches!(self.open.last(), Some(Open::List(_))) {
            self.grow(ELEMENT_BYTES)?;
        }
        match self.open.last_mut() {
            Some(Open::List(elements)) => elements.push(value),
            Some(Open::Record { fields, next_name }) => {
                fields.push((next_name.take().ok_or_else(out_of_order)?, value));
            }
            None if self.result.is_none() => self.result = Some(value),
            None => return Err(out_of_order()),
        }
        Ok(())
    }
}

fn out_of_order() -> Error {
    Error::argument("the parts given do not make up one value")
}
