//! Values as Python's objects.

use jeval::{Decimal, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyList, PyString};

use crate::callback::call;
use crate::number::{DECIMAL, EXACT_INTEGERS};

/// What numbers become.
#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    Floats,
    /// An int if it is whole and under 2**53 in size, else a float.
    IntsIfWhole,
    Decimals,
}

/// With Decimals for the numbers of decimal code, and floats for others.
#[inline]
pub fn object<'py>(py: Python<'py>, value: &Value, is_decimal: bool) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Number(number) if !is_decimal => Ok(PyFloat::new(py, *number).into_any()),
        _ => object_with(py, value, if is_decimal { Numbers::Decimals } else { Numbers::Floats }),
    }
}

/// As [`object`], for the functions named `peval`.
#[inline]
pub fn object_with_ints<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Number(number) => int_if_whole(py, *number),
        _ => object_with(py, value, Numbers::IntsIfWhole),
    }
}

#[inline]
fn int_if_whole(py: Python<'_>, number: f64) -> PyResult<Bound<'_, PyAny>> {
    let whole = number as i64;
    if number.abs() < EXACT_INTEGERS && whole as f64 == number {
        whole.into_bound_py_any(py)
    } else {
        number.into_bound_py_any(py)
    }
}

fn object_with<'py>(py: Python<'py>, value: &Value, numbers: Numbers) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Number(_) | Value::Decimal(_) if numbers == Numbers::Decimals => match Decimal::of(value) {
            Some(decimal) => call(DECIMAL.get(py)?, (decimal.to_string(),)),
            // A NaN that was in a list of the caller's.
            None => Ok(py.None().into_bound(py)),
        },
        Value::Decimal(long) => long.to_double().into_bound_py_any(py),
        &Value::Number(number) if numbers == Numbers::IntsIfWhole => int_if_whole(py, number),
        &Value::Number(number) => number.into_bound_py_any(py),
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
