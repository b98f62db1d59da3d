//! `Peval._core`, the native half of the Python binding. It converts values and calls the core.
//!
//! The doc comments of classes and methods are their Python docstrings.

mod calculator;
mod callback;
mod caller;
mod compiler;
mod convert;
mod data;
mod error;
mod export;
mod expression;
mod fork;
mod function;
mod hosts;
mod import;
mod number;
mod program;
mod stateless;
mod table;
mod vm;

/// The native half of Peval. Import from the public modules instead.
#[pyo3::pymodule(gil_used = true)]
mod _core {
    #[pymodule_export]
    use crate::{
        calculator::peval,
        compiler::Compiler,
        expression::Expression,
        fork::{after_fork_in_child, after_fork_in_parent, before_fork},
        function::Function,
        program::{Program, command_line, link},
        table::{is_plain, reads_names, run_columns},
        vm::Vm,
    };

    #[pymodule_init]
    fn init(module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        use pyo3::types::PyModuleMethods;
        // When PyO3 first makes an exception object, it panics if Python has begun to shut down.
        pyo3::exceptions::PyTypeError::new_err(()).value(module.py());
        // Two functions are called `peval`, so one of them is here under another name.
        let function = pyo3::wrap_pyfunction!(crate::stateless::peval, module.py())?;
        // A function pickles by its module and its name.
        pyo3::types::PyAnyMethods::setattr(function.as_any(), "__module__", "Peval")?;
        module.add("stateless_peval", function)
    }
}
