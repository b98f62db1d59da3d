//! A column of Python objects, as a dictionary of values. Texts that repeat are converted and tested once.

use foldhash::HashMap;
use jeval::{Text, Value};
use pyo3::ffi::PyObject;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use super::buffer::Buffer;
use super::column::{Column, Doubles, next_code};
use crate::import::{self, Place, Target};
use crate::number::{self, Precision};

/// The slots of the table in which an object is found by its address.
const REMEMBERED_OBJECTS: usize = 1 << 10;
/// A column with more different texts than this gains little from sharing them.
const MOST_SHARED_TEXTS: usize = 1 << 14;
const ROWS_BETWEEN_SIGNAL_CHECKS: usize = 1 << 16;

/// A list, or a NumPy array of objects.
enum Objects<'py> {
    List(Bound<'py, PyList>),
    Array(Buffer<*mut PyObject>),
}

impl<'py> Objects<'py> {
    fn address(&self, py: Python<'py>, row: usize) -> Option<*mut PyObject> {
        match self {
            Self::List(list) => list.get_item(row).ok().map(|object| object.as_ptr()),
            Self::Array(array) => array.object(py, row).map(|object| object.as_ptr()),
        }
    }

    #[inline]
    fn get(&self, py: Python<'py>, row: usize) -> PyResult<Bound<'py, PyAny>> {
        if row.is_multiple_of(ROWS_BETWEEN_SIGNAL_CHECKS) {
            py.check_signals()?;
        }
        match self {
            Self::List(list) => list.get_item(row),
            Self::Array(array) => {
                Ok(array.object(py, row).map_or_else(|| py.None().into_bound(py), Borrowed::to_owned))
            }
        }
    }
}

/// If `nan_is_gap`, a NaN among texts is null, as pandas means it.
pub fn read(column: &Bound<'_, PyAny>, place: Place<'_>, target: Target, nan_is_gap: bool) -> PyResult<Column> {
    let py = column.py();
    let (rows, objects) = match column.cast_exact::<PyList>() {
        Ok(list) => (list.len(), Objects::List(list.clone())),
        Err(_) => Buffer::of(column).map(|array| (array.len(), Objects::Array(array)))?,
    };
    if let Some(numbers) = all_numbers(py, &objects, rows, target.precision)? {
        return Ok(Column::Numbers(Doubles::Owned(numbers)));
    }
    let mut dictionary = Dictionary { values: Vec::new(), texts: HashMap::default(), place, target };
    // It holds its objects, so that no other can get one of their addresses.
    let mut remembered: Vec<Option<(Bound<'_, PyAny>, i32)>> = vec![None; REMEMBERED_OBJECTS];
    let mut codes = Vec::with_capacity(rows);
    for row in 0..rows {
        let address = objects.address(py, row).unwrap_or_default();
        // Objects are at least 16 bytes apart.
        let slot = &mut remembered[((address.addr() >> 4) ^ (address.addr() >> 14)) % REMEMBERED_OBJECTS];
        codes.push(match slot {
            Some((object, code)) if object.as_ptr() == address => *code,
            _ => {
                let object = objects.get(py, row)?;
                let code = dictionary.add(&object)?;
                slot.insert((object, code)).1
            }
        });
    }
    let Dictionary { mut values, texts, .. } = dictionary;
    if nan_is_gap && !texts.is_empty() {
        values.iter_mut().filter(|value| value.is_missing()).for_each(|value| *value = Value::Null);
    }
    Ok(Column::Coded(codes, values))
}

/// The column as doubles, if that loses nothing.
fn all_numbers<'py>(
    py: Python<'py>,
    objects: &Objects<'py>,
    rows: usize,
    precision: Precision,
) -> PyResult<Option<Vec<f64>>> {
    let mut numbers = Vec::with_capacity(rows);
    for row in 0..rows {
        let object = objects.get(py, row)?;
        if let Some(number) = number::common(&object) {
            numbers.push(number);
        } else if let Some(Value::Number(number)) = number::scalar(&object, precision)? {
            numbers.push(number);
        } else {
            return Ok(None);
        }
    }
    Ok(Some(numbers))
}

struct Dictionary<'a> {
    values: Vec<Value>,
    texts: HashMap<Box<str>, i32>,
    place: Place<'a>,
    target: Target,
}

impl Dictionary<'_> {
    /// Gives the object's code.
    fn add(&mut self, object: &Bound<'_, PyAny>) -> PyResult<i32> {
        let text = object.cast_exact::<PyString>().ok().and_then(|text| text.to_str().ok());
        if let Some(&code) = text.and_then(|text| self.texts.get(text)) {
            return Ok(code);
        }
        let code = next_code(&self.values)?;
        self.values.push(match text {
            Some(text) => Value::Text(Text::from(text)),
            None => import::value(object, self.place, self.target)?,
        });
        if let Some(text) = text.filter(|_| self.texts.len() < MOST_SHARED_TEXTS) {
            self.texts.insert(text.into(), code);
        }
        Ok(code)
    }
}
