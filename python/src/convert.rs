//! Python's strings and collections of names, as the core takes them.

use std::borrow::Cow;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::callback::{self, Imported, call};

/// A formula or machine code. Its code points keep their indices, also if it holds lone surrogates.
#[inline]
pub fn source<'a>(string: &'a Bound<'_, PyString>) -> PyResult<Cow<'a, str>> {
    string.to_str().map(Cow::Borrowed).or_else(|_| {
        static REPLACE: Imported = Imported::new("Peval._error", "without_surrogates");
        call(REPLACE.get(string.py())?, (string,))?.extract().map(Cow::Owned)
    })
}

/// The name of a variable or a function.
#[inline]
pub fn name<'a>(string: &'a Bound<'_, PyString>) -> PyResult<&'a str> {
    string.to_str().map_err(|_| PyValueError::new_err("a name cannot have a lone surrogate"))
}

/// The strings of a collection.
pub fn names(collection: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<String>> {
    let Some(collection) = collection else { return Ok(Vec::new()) };
    if collection.is_instance_of::<PyString>() {
        return Err(PyTypeError::new_err("expected a collection of names, not one string"));
    }
    // Asking for the length turns away an endless iterator.
    let count = callback::length(collection)?;
    callback::items(collection)?.take(count).map(|item| Ok(name(item?.cast()?)?.to_owned())).collect()
}

pub fn borrowed(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}
