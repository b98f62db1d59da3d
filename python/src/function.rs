//! The callable that `Expression.toFunction` and its two short forms give.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyFloat, PyInt, PyTuple};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};
use smallvec::SmallVec;

use crate::caller::Functions;
use crate::number::{self, double};
use crate::{callback, caller};

/// A formula as a function of its parameters. It pickles, and threads may share it.
#[pyclass(frozen, weakref, module = "Peval._core")]
pub struct Function {
    core: jeval::Function,
    callables: Vec<Py<PyAny>>,
    /// The `Expression` that it was made from, by which it prints and pickles.
    expression: Py<PyAny>,
    parameters: Vec<String>,
    is_decimal: bool,
}

impl Function {
    pub fn new(
        core: jeval::Function,
        callables: Vec<Py<PyAny>>,
        expression: Py<PyAny>,
        parameters: Vec<String>,
        is_decimal: bool,
    ) -> Self {
        Self { core, callables, expression, parameters, is_decimal }
    }

    /// The values of the parameters: the arguments themselves, or the items of the only one.
    fn values<'py, T>(
        &self,
        arguments: &Bound<'py, PyTuple>,
        convert: impl Fn(&Bound<'py, PyAny>) -> PyResult<T>,
    ) -> PyResult<SmallVec<[T; 8]>> {
        if arguments.len() == 1 {
            let only = arguments.get_borrowed_item(0)?;
            let is_number = only.is_exact_instance_of::<PyFloat>() || only.is_exact_instance_of::<PyInt>();
            if !is_number && let Ok(count) = callback::length(&only) {
                self.check_count(count)?;
                return callback::items(&only)?.take(count).map(|value| convert(&value?)).collect();
            }
        }
        self.check_count(arguments.len())?;
        arguments.iter_borrowed().map(|value| convert(&value)).collect()
    }

    /// The core's functions work in doubles, so a decimal formula gets its arguments as data.
    fn call_with_decimals<'py>(&self, arguments: &Bound<'py, PyTuple>) -> PyResult<Bound<'py, PyAny>> {
        let values = self.values(arguments, |value| number::check(value).map(|()| value.clone()))?;
        let data = self.parameters.iter().zip(values).into_py_dict(arguments.py())?;
        callback::call(&self.expression.bind(arguments.py()).getattr("evaluate")?, (data,))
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
    fn __call__<'py>(&self, arguments: &Bound<'py, PyTuple>) -> PyResult<Bound<'py, PyAny>> {
        if self.is_decimal {
            return self.call_with_decimals(arguments);
        }
        let (py, numbers) = (arguments.py(), self.values(arguments, double)?);
        if let Some(result) = self.core.call_if_hot(&numbers) {
            return Ok(PyFloat::new(py, result).into_any());
        }
        let functions = Functions { callables: &self.callables, is_decimal: false };
        caller::run(py, functions, false, |host| self.core.call(&numbers, host))?.into_bound_py_any(py)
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
