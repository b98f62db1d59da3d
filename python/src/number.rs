//! Python's numbers, as doubles or as decimals.

use jeval::{Decimal, Value};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt};

use crate::callback::{self, Imported, call};
use crate::error::OrRaise;

pub static DECIMAL: Imported = Imported::new("decimal", "Decimal");
static SPELLING: Imported = Imported::new("Peval._values", "exact_spelling");

/// From here on, a double cannot hold every whole number.
pub const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;

/// What kind of code will read a number.
#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    Doubles,
    Decimals,
    /// Either, as with the variables of a VM. Code on doubles must get just what `float` makes of it.
    Both,
}

impl Precision {
    pub fn of(is_decimal: bool) -> Self {
        if is_decimal { Self::Decimals } else { Self::Doubles }
    }
}

/// What `float` makes of a number.
#[inline]
pub fn double(object: &Bound<'_, PyAny>) -> PyResult<f64> {
    // The general way makes a temporary float of an int.
    if object.is_exact_instance_of::<PyInt>()
        && let Ok(whole) = object.extract::<i64>()
    {
        return Ok(whole as f64);
    }
    callback::float(object)
}

/// A float, or an int that a double holds. These are the same at every precision.
#[inline]
pub fn common(object: &Bound<'_, PyAny>) -> Option<f64> {
    let is_whole = object.is_exact_instance_of::<PyInt>() || object.is_exact_instance_of::<PyBool>();
    if is_whole {
        let whole = object.extract::<i64>().ok()? as f64;
        return (whole.abs() < EXACT_INTEGERS).then_some(whole);
    }
    object.cast::<PyFloat>().ok().map(|float| float.value())
}

/// Refuses what [`double`] refuses as no number, for decimal code.
pub fn check(object: &Bound<'_, PyAny>) -> PyResult<()> {
    if common(object).is_some() || object.is_exact_instance(DECIMAL.get(object.py())?) {
        return Ok(());
    }
    value(object, Precision::Decimals).map(drop)
}

/// The number, if `object` is of a class that is plainly for one number.
#[inline]
pub fn scalar(object: &Bound<'_, PyAny>, precision: Precision) -> PyResult<Option<Value>> {
    if let Some(number) = common(object) {
        return Ok(Some(number.into()));
    }
    if !callback::is_scalar_number(object) || may_be_a_time(object)? {
        return Ok(None);
    }
    match value(object, precision) {
        Err(error) if error.is_instance_of::<PyTypeError>(object.py()) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// `float` accepts NumPy's times if they count nanoseconds.
fn may_be_a_time(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(matches!(object.get_type().name()?.to_str()?, "datetime64" | "timedelta64"))
}

/// The double that spells a `Decimal` of a few digits, such as a price.
fn short_decimal(object: &Bound<'_, PyAny>) -> PyResult<Option<f64>> {
    if !object.is_exact_instance(DECIMAL.get(object.py())?) {
        return Ok(None);
    }
    let spelling = object.str()?;
    let spelling = spelling.to_str()?;
    let is_short = spelling.len() <= f64::DIGITS as usize && !spelling.contains(['E', 'e']);
    Ok(if is_short { spelling.parse().ok() } else { None })
}

pub fn value(object: &Bound<'_, PyAny>, precision: Precision) -> PyResult<Value> {
    let py = object.py();
    if precision != Precision::Doubles
        && let Some(short) = short_decimal(object)?
    {
        return Ok(short.into());
    }
    let nearest = match double(object) {
        Err(error) if precision == Precision::Decimals && error.is_instance_of::<PyOverflowError>(py) => f64::INFINITY,
        outcome => outcome?,
    };
    if precision == Precision::Doubles
        || (nearest.abs() < EXACT_INTEGERS && !object.get_type().is_subclass(DECIMAL.get(py)?)?)
    {
        return Ok(nearest.into());
    }
    let Some(spelling) = call(SPELLING.get(py)?, (object,))?.extract::<Option<String>>()? else {
        return Ok(nearest.into());
    };
    match Decimal::parse(&spelling) {
        exact if precision == Precision::Decimals => exact.map(Value::from).or_raise(py),
        Ok(exact) if exact.to_double().to_bits() == nearest.to_bits() => Ok(exact.into()),
        _ => Ok(nearest.into()),
    }
}
