//! Values as Python's objects.

use jeval::Value;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyList, PyString};

/// From here on, a double cannot hold every whole number.
const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;

/// What numbers become.
#[derive(Clone, Copy, PartialEq)]
pub enum Numbers {
    Floats,
    /// An int if it is whole and under 2**53 in size, else a float.
    IntsIfWhole,
}

/// With floats for numbers.
#[inline]
pub fn object<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Number(number) => Ok(PyFloat::new(py, *number).into_any()),
        _ => object_with(py, value, Numbers::Floats),
    }
}

pub fn object_with<'py>(py: Python<'py>, value: &Value, numbers: Numbers) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        &Value::Number(number) => {
            let whole = number as i64;
            if numbers == Numbers::IntsIfWhole && number.abs() < EXACT_INTEGERS && whole as f64 == number {
                whole.into_bound_py_any(py)
            } else {
                number.into_bound_py_any(py)
            }
        }
        Value::Text(text) => Ok(PyString::new(py, text).into_any()),
        Value::List(elements) => {
            let list = PyList::empty(py);
            elements.iter().try_for_each(|element| list.append(object_with(py, element, numbers)?))?;
            Ok(list.into_any())
        }
        Value::Record(record) => {
            let dict = PyDict::new(py);
            record.iter().try_for_each(|(name, part)| dict.set_item(name.as_str(), object_with(py, part, numbers)?))?;
            Ok(dict.into_any())
        }
    }
}
