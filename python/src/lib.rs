//! `Peval._core`, the native half of the Python binding. It converts values and calls the core.
//!
//! The doc comments of classes and methods are their Python docstrings.

mod calculator;
mod callback;
mod caller;
mod columns;
mod compiler;
mod convert;
mod error;
mod expression;
mod fork;
mod function;
mod hosts;
mod program;
mod vm;

/// The native half of Peval. Import from the public modules instead.
#[pyo3::pymodule(gil_used = true)]
mod _core {
    #[pymodule_export]
    use crate::{
        calculator::peval,
        columns::{is_plain, run_columns},
        compiler::Compiler,
        expression::Expression,
        fork::{after_fork_in_child, after_fork_in_parent, before_fork},
        function::Function,
        program::{Program, command_line, link},
        vm::Vm,
    };
}
