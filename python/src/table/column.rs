//! One column, in a form that the core can read.

use std::ops::Range;

use jeval::{Entries, Entry, TableColumn, Value};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::buffer::Buffer;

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
    Arrow(Box<dyn AsRef<[f64]>>),
}

impl Doubles {
    pub fn as_slice(&self) -> &[f64] {
        match self {
            Self::Owned(numbers) => numbers,
            Self::Buffer(buffer) => buffer.as_slice(),
            Self::Arrow(array) => (**array).as_ref(),
        }
    }

    pub fn addresses(&self) -> Range<usize> {
        let Range { start, end } = self.as_slice().as_ptr_range();
        start.addr()..end.addr()
    }
}

impl Column {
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

/// The code that the next of these values gets.
pub fn next_code(values: &[Value]) -> PyResult<i32> {
    i32::try_from(values.len()).map_err(|_| PyValueError::new_err("a column has more than 2**31 different values"))
}
