//! The one place where the core's errors become exceptions.

use jeval::{Error, ErrorKind};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::callback::{Imported, call};

#[cold]
pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    match error.kind() {
        ErrorKind::Argument => PyValueError::new_err(error.to_string()),
        ErrorKind::Busy | ErrorKind::Host => PyRuntimeError::new_err(error.to_string()),
        ErrorKind::Syntax
        | ErrorKind::Name
        | ErrorKind::Arity
        | ErrorKind::Limit
        | ErrorKind::Type
        | ErrorKind::Value => peval_error(py, error).map_or_else(|failure| failure, PyErr::from_value),
    }
}

pub fn peval_error<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    static CLASS: Imported = Imported::new("Peval._error", "PevalError");
    let span = error.char_span();
    call(CLASS.get(py)?, (error.to_string(), error.kind().name(), span.start, span.end))
}

#[cold]
pub fn closed(class: &str) -> PyErr {
    PyValueError::new_err(format!("this {class} is closed"))
}

pub trait OrRaise<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T>;
}

impl<T> OrRaise<T> for jeval::Result<T> {
    #[inline]
    fn or_raise(self, py: Python<'_>) -> PyResult<T> {
        self.map_err(|error| exception(py, &error))
    }
}
