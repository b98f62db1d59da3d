//! `peval`, and the interpreter that each thread has for it.

use std::cell::RefCell;

use jeval::{Calculator, Console};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::caller::{self, Functions, LONG_TEXT};
use crate::convert;
use crate::export;

thread_local! {
    static CALCULATOR: RefCell<Calculator> = RefCell::new(Calculator::with_console(Console::Print));
}

/// Evaluate a formula or script. Each thread remembers `ans`, assignments and definitions.
///
/// A number in the result is an int when it is whole and under 2**53 in size, else a float.
#[pyfunction]
pub fn peval<'py>(text: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyAny>> {
    let (py, source) = (text.py(), convert::source(text)?);
    let value = caller::run(py, Functions::default(), source.len() >= LONG_TEXT, |host| {
        let evaluate =
            |calculator: &RefCell<Calculator>| Some(calculator.try_borrow_mut().ok()?.eval_value(&source, host));
        CALCULATOR.with(evaluate).transpose()
    })?;
    let value = value.ok_or_else(|| PyRuntimeError::new_err("peval is already running on this thread"))?;
    export::object_with_ints(py, &value)
}
