//! Reads a column from the description that `Peval._columns` gives of it.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::buffer::Buffer;
use super::column::{Column, Doubles};
use super::{arrow, objects};
use crate::callback;
use crate::import::{self, Place, Target};

/// Its name, its layout, and what that layout is made of.
pub type Description<'py> = (Bound<'py, PyString>, Bound<'py, PyString>, Bound<'py, PyAny>);

pub fn read(name: &str, layout: &str, content: &Bound<'_, PyAny>, target: Target) -> PyResult<Column> {
    let place = Place::Name(name);
    Ok(match layout {
        "unread" => Column::Unread,
        "scalar" => Column::Scalar(import::value(content, place, target)?),
        "numbers" => Column::Numbers(Doubles::Buffer(Buffer::of(content)?)),
        "numbers and gaps" => {
            let (numbers, gaps) = content.extract()?;
            let gaps = Buffer::<u8>::of(&gaps)?.as_slice().iter().map(|&gap| gap != 0).collect();
            Column::with_gaps(Buffer::of(&numbers)?.as_slice().to_vec(), gaps)
        }
        "codes" => {
            let (codes, categories) = content.extract()?;
            let values = callback::items(&categories)?.map(|each| import::value(&each?, place, target));
            Column::Coded(Buffer::of(&codes)?.as_slice().to_vec(), values.collect::<PyResult<_>>()?)
        }
        "objects" => objects::read(content, place, target, false)?,
        "pandas objects" => objects::read(content, place, target, true)?,
        "arrow" => arrow::read(content)?,
        _ => return Err(PyValueError::new_err(format!("there is no layout {layout}"))),
    })
}
