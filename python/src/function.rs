//! The callable that `Expression.toFunction` and its two short forms give.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyTuple};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};
use smallvec::SmallVec;

use crate::convert::number;
use crate::{callback, caller};

type Arguments = SmallVec<[f64; 8]>;

/// A formula as a function of its parameters. It pickles, and threads may share it.
#[pyclass(frozen, weakref, module = "Peval._core")]
pub struct Function {
    core: jeval::Function,
    callables: Vec<Py<PyAny>>,
    /// The `Expression` that it was made from, by which it prints and pickles.
    expression: Py<PyAny>,
    parameters: Vec<String>,
}

impl Function {
    pub fn new(
        core: jeval::Function,
        callables: Vec<Py<PyAny>>,
        expression: Py<PyAny>,
        parameters: Vec<String>,
    ) -> Self {
        Self { core, callables, expression, parameters }
    }

    /// The values of the parameters: the arguments themselves, or the items of the only one.
    fn numbers(&self, arguments: &Bound<'_, PyTuple>) -> PyResult<Arguments> {
        if arguments.len() == 1 {
            let only = arguments.get_borrowed_item(0)?;
            let is_number = only.is_exact_instance_of::<PyFloat>() || only.is_exact_instance_of::<PyInt>();
            if !is_number && let Ok(count) = callback::length(&only) {
                self.check_count(count)?;
                return callback::items(&only)?.take(count).map(|value| number(&value?)).collect();
            }
        }
        self.check_count(arguments.len())?;
        arguments.iter_borrowed().map(|value| number(&value)).collect()
    }

    fn check_count(&self, count: usize) -> PyResult<()> {
        if count == self.parameters.len() {
            return Ok(());
        }
        let parameters = self.parameters.join(", ");
        Err(PyTypeError::new_err(format!("expected a value for each of ({parameters}), and got {count}")))
    }
}

#[pymethods]
impl Function {
    #[pyo3(signature = (*arguments))]
    fn __call__(&self, arguments: &Bound<'_, PyTuple>) -> PyResult<f64> {
        let numbers = self.numbers(arguments)?;
        caller::run(arguments.py(), &self.callables, false, |host| self.core.call(&numbers, host))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<Function ({}) -> {}>", self.parameters.join(", "), self.expression.bind(py).str()?))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        (self.expression.bind(py).getattr("toFunction")?, PyTuple::new(py, &self.parameters)?).into_bound_py_any(py)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.callables.iter().try_for_each(|callable| visit.call(callable))?;
        visit.call(&self.expression)
    }
}
