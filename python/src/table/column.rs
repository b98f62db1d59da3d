//! One column, from the description that `Peval._columns` gives of it.

use std::ops::Range;

use jeval::{Entries, Entry, TableColumn, Value};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::buffer::Buffer;
use super::{arrow, objects};
use crate::callback;
use crate::import::{self, Place, Target};

/// Its name, its layout, and what that layout is made of.
pub type Description<'py> = (Bound<'py, PyString>, Bound<'py, PyString>, Bound<'py, PyAny>);

pub enum Column {
    Numbers(Doubles),
    Coded(Vec<i32>, Vec<Value>),
    Entries(Box<dyn Entries>),
    Scalar(Value),
    Unread,
}

pub enum Doubles {
    Owned(Vec<f64>),
    Buffer(Buffer<f64>),
    Arrow(arrow::Doubles),
}

impl Doubles {
    pub fn as_slice(&self) -> &[f64] {
        match self {
            Self::Owned(numbers) => numbers,
            Self::Buffer(buffer) => buffer.as_slice(),
            Self::Arrow(array) => array.as_slice(),
        }
    }

    pub fn addresses(&self) -> Range<usize> {
        let Range { start, end } = self.as_slice().as_ptr_range();
        start.addr()..end.addr()
    }
}

impl Column {
    pub fn read(name: &str, layout: &str, content: &Bound<'_, PyAny>, target: Target) -> PyResult<Self> {
        let place = Place::Name(name);
        Ok(match layout {
            "unread" => Self::Unread,
            "scalar" => Self::Scalar(import::value(content, place, target)?),
            "numbers" => Self::Numbers(Doubles::Buffer(Buffer::of(content)?)),
            "numbers and gaps" => {
                let (numbers, gaps) = content.extract()?;
                let gaps = Buffer::<u8>::of(&gaps)?.as_slice().iter().map(|&gap| gap != 0).collect();
                Self::with_gaps(Buffer::of(&numbers)?.as_slice().to_vec(), gaps)
            }
            "codes" => {
                let (codes, categories) = content.extract()?;
                let values = callback::items(&categories)?.map(|each| import::value(&each?, place, target));
                Self::Coded(Buffer::of(&codes)?.as_slice().to_vec(), values.collect::<PyResult<_>>()?)
            }
            "objects" => objects::read(content, place, target, false)?,
            "pandas objects" => objects::read(content, place, target, true)?,
            "arrow" => arrow::read(content)?,
            _ => return Err(PyValueError::new_err(format!("there is no layout {layout}"))),
        })
    }

    pub fn with_gaps(mut numbers: Vec<f64>, gaps: Vec<bool>) -> Self {
        for (number, &is_gap) in numbers.iter_mut().zip(&gaps) {
            *number = if is_gap { f64::NAN } else { *number };
        }
        Self::Entries(Box::new(WithGaps { numbers, gaps }))
    }

    pub fn borrowed(&self) -> TableColumn<'_> {
        match self {
            Self::Numbers(numbers) => TableColumn::Numbers(numbers.as_slice()),
            Self::Coded(codes, values) => TableColumn::Coded(codes, values),
            Self::Entries(entries) => TableColumn::Entries(&**entries),
            Self::Scalar(value) => TableColumn::Scalar(value.clone()),
            Self::Unread => TableColumn::Unread,
        }
    }
}

struct WithGaps {
    /// A gap holds NaN.
    numbers: Vec<f64>,
    gaps: Vec<bool>,
}

impl Entries for WithGaps {
    fn rows(&self) -> usize {
        self.numbers.len()
    }

    fn is_numeric(&self) -> bool {
        true
    }

    fn entry(&self, row: usize) -> jeval::Result<Entry<'_>> {
        Ok(if self.gaps.get(row) == Some(&true) { Entry::Null } else { Entry::Number(self.numbers[row]) })
    }

    fn numbers(&self, start: usize, numbers: &mut [f64], _surprises: &mut Vec<usize>) {
        numbers.copy_from_slice(&self.numbers[start..start + numbers.len()]);
    }
}
