//! Computes a probe for a run of rows.

use std::ops::Range;

use smallvec::SmallVec;

use super::Step;
use crate::engine::table::{Entries, Entry, TableColumn};
use crate::error::Result;
use crate::value::{Meter, Text, Value, operators};

/// Takes the steps of a row's work, and fails if the run is interrupted.
pub type Poll<'a> = &'a mut dyn FnMut(u64) -> Result<()>;

pub enum Pass<'a> {
    /// The column is its own result.
    InPlace(&'a [f64]),
    /// The outcome for each value of a coded column, and last that for null. `None` is a surprise.
    Coded(&'a [i32], Vec<Option<f64>>),
    Numbers(&'a dyn Entries),
    /// Whether the row is one of these texts.
    Find(&'a dyn Entries, Vec<Text>),
    IsMissing(&'a dyn Entries),
    /// Makes a value of each row, and takes it through the steps.
    General(&'a TableColumn<'a>, Vec<Step>, Meter),
}

impl<'a> Pass<'a> {
    /// `limits` are for one row.
    pub(super) fn new(column: &'a TableColumn<'a>, steps: Vec<Step>, limits: Meter, poll: Poll<'_>) -> Result<Self> {
        Ok(match (column, &steps[..]) {
            (&TableColumn::Numbers(numbers), []) => Self::InPlace(numbers),
            (&TableColumn::Coded(codes, values), _) if values.len() <= codes.len() => {
                let values = values.iter().cloned().chain([Value::Null]);
                Self::Coded(codes, values.map(|value| follow(&steps, value, limits, poll)).collect::<Result<_>>()?)
            }
            (&TableColumn::Entries(entries), []) => Self::Numbers(entries),
            (&TableColumn::Entries(entries), [only]) if *only.operation == operators::IS_MISSING => {
                Self::IsMissing(entries)
            }
            (&TableColumn::Entries(entries), [only]) if let Some(texts) = sought_texts(only) => {
                Self::Find(entries, texts)
            }
            _ => Self::General(column, steps, limits),
        })
    }

    /// The number of each of `rows`, in `buffer` if they must be computed. That of a surprise means nothing.
    pub fn run<'b>(
        &'b self,
        rows: Range<usize>,
        buffer: &'b mut Vec<f64>,
        surprises: &mut Vec<usize>,
        poll: Poll<'_>,
    ) -> Result<&'b [f64]> {
        if let Self::InPlace(numbers) = self {
            return Ok(&numbers[rows]);
        }
        buffer.resize(rows.len(), 0.0);
        match self {
            Self::InPlace(_) => unreachable!("it needs no buffer"),
            Self::Numbers(entries) => entries.numbers(rows.start, buffer, surprises),
            Self::Find(entries, texts) => {
                let texts: SmallVec<[&str; 8]> = texts.iter().map(Text::as_str).collect();
                entries.find(&texts, rows.start, buffer, surprises);
            }
            Self::Coded(codes, outcomes) => {
                fill(rows, buffer, surprises, |row| Ok(outcomes[(codes[row] as usize).min(outcomes.len() - 1)]))?;
            }
            Self::IsMissing(entries) => fill(rows, buffer, surprises, |row| {
                Ok(entries.entry(row).ok().map(|entry| match entry {
                    Entry::Text(_) => 0.0,
                    other => f64::from(Value::from(other).is_missing()),
                }))
            })?,
            Self::General(column, steps, limits) => fill(rows, buffer, surprises, |row| {
                column.value(row).map_or(Ok(None), |value| follow(steps, value, *limits, poll))
            })?,
        }
        Ok(buffer)
    }
}

#[inline(always)]
fn fill(
    rows: Range<usize>,
    buffer: &mut [f64],
    surprises: &mut Vec<usize>,
    mut probe: impl FnMut(usize) -> Result<Option<f64>>,
) -> Result<()> {
    for (row, number) in rows.zip(buffer) {
        match probe(row)? {
            Some(found) => *number = found,
            None => surprises.push(row),
        }
    }
    Ok(())
}

/// The number that `steps` make of `value`, unless one fails or they end in another kind.
fn follow(steps: &[Step], value: Value, mut meter: Meter, poll: Poll<'_>) -> Result<Option<f64>> {
    let outcome = steps.iter().try_fold(value, |value, step| {
        let operands: SmallVec<[Value; 3]> =
            step.operands.iter().map(|operand| operand.as_ref().unwrap_or(&value).clone()).collect();
        step.operation.apply(&operands, &mut meter).ok()
    });
    if meter.steps > 0 {
        poll(meter.steps)?;
    }
    Ok(outcome.and_then(|value| value.as_number()))
}

/// The texts that a step compares its value with, if that is all that it does.
fn sought_texts(step: &Step) -> Option<Vec<Text>> {
    let values = match &step.operands[..] {
        [None, Some(constant)] | [Some(constant), None] if *step.operation == operators::EQ => {
            std::slice::from_ref(constant)
        }
        [None, Some(list)] if *step.operation == operators::IN => list.as_list()?,
        _ => return None,
    };
    values.iter().map(|value| if let Value::Text(text) = value { Some(text.clone()) } else { None }).collect()
}
