//! Python's strings, numbers and collections, as the core takes them.

use std::borrow::Cow;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyString, PyTuple};

use crate::callback;

/// A string whose code points keep their indices, also if it holds lone surrogates.
#[inline]
pub fn text<'a>(string: &'a Bound<'_, PyString>) -> PyResult<Cow<'a, str>> {
    string.to_str().map(Cow::Borrowed).or_else(|_| without_surrogates(string).map(Cow::Owned))
}

#[cold]
fn without_surrogates(string: &Bound<'_, PyString>) -> PyResult<String> {
    let encoded = string.py().get_type::<PyString>().call_method1("encode", (string, "utf-32-le", "surrogatepass"))?;
    let (units, _) = encoded.cast::<PyBytes>()?.as_bytes().as_chunks();
    let character = |&unit| char::from_u32(u32::from_le_bytes(unit)).unwrap_or(char::REPLACEMENT_CHARACTER);
    Ok(units.iter().map(character).collect())
}

/// What `float` makes of a number.
#[inline]
pub fn number(value: &Bound<'_, PyAny>) -> PyResult<f64> {
    // The general way makes a temporary float of an int.
    if value.is_exact_instance_of::<PyInt>()
        && let Ok(whole) = value.extract::<i64>()
    {
        return Ok(whole as f64);
    }
    callback::float(value)
}

/// The strings of a collection.
pub fn names(collection: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<String>> {
    let Some(collection) = collection else { return Ok(Vec::new()) };
    if collection.is_instance_of::<PyString>() {
        return Err(PyTypeError::new_err("expected a collection of names, not one string"));
    }
    // Asking for the length turns away an endless iterator.
    let count = callback::length(collection)?;
    callback::items(collection)?.take(count).map(|name| Ok(text(name?.cast()?)?.into_owned())).collect()
}

pub fn borrowed(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

/// The names and numbers of a mapping.
pub struct Values(Vec<(String, f64)>);

impl Values {
    pub fn of(mapping: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let Some(mapping) = mapping else { return Ok(Self(Vec::new())) };
        let Some(items) = mapping.getattr_opt(pyo3::intern!(mapping.py(), "items"))? else {
            return Err(PyTypeError::new_err("expected a mapping from names to numbers"));
        };
        let pair = |item: PyResult<Bound<'_, PyAny>>| {
            let (name, value): (Bound<'_, PyString>, Bound<'_, PyAny>) = item?.extract()?;
            Ok((text(&name)?.into_owned(), number(&value)?))
        };
        callback::items(&callback::call(&items, PyTuple::empty(mapping.py()))?)?
            .map(pair)
            .collect::<PyResult<_>>()
            .map(Self)
    }

    pub fn borrowed(&self) -> Vec<(&str, f64)> {
        self.0.iter().map(|(name, value)| (name.as_str(), *value)).collect()
    }
}
