//! The `VM` class.

use std::sync::atomic::{AtomicBool, Ordering};

use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use crate::callback::{Imported, call};
use crate::caller;
use crate::convert::{number, text};
use crate::error::{OrRaise, closed};
use crate::program::Program;

const MOST_VARIABLES_SHOWN: usize = 8;

/// Variables and settings that machine code runs against. Use one from one thread at a time.
#[pyclass(frozen, weakref, name = "VM", module = "Peval.runtime")]
pub struct Vm {
    core: jeval::Vm,
    is_closed: AtomicBool,
}

impl Vm {
    fn with(core: jeval::Vm) -> Self {
        Self { core, is_closed: AtomicBool::new(false) }
    }

    #[inline]
    pub fn open(&self) -> PyResult<&jeval::Vm> {
        if self.is_closed.load(Ordering::Relaxed) { Err(closed("VM")) } else { Ok(&self.core) }
    }

    #[inline(never)]
    fn run_hosted(&self, codes: &Bound<'_, PyAny>) -> PyResult<f64> {
        let program = Program::of(codes)?;
        let (vm, program) = (self.open()?, program.get());
        caller::run(codes.py(), &program.callables, false, |host| vm.run_with(&program.core, host))
    }
}

#[pymethods]
impl Vm {
    /// The version of the machine code that it runs.
    #[classattr]
    #[pyo3(name = "verCode")]
    const VERSION_CODE: u32 = 1;

    #[new]
    fn new() -> Self {
        Self::with(jeval::Vm::new())
    }

    /// Set a variable, creating it if it is new.
    #[pyo3(name = "setVar")]
    fn set_var(&self, name: &Bound<'_, PyString>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.open()?.set_var(&text(name)?, number(value)?).or_raise(name.py())
    }

    /// The value of a variable.
    #[pyo3(name = "getVar")]
    fn get_var(&self, name: &Bound<'_, PyString>) -> PyResult<f64> {
        self.open()?.get_var(&text(name)?).or_raise(name.py())
    }

    /// Run compiled code, or a list of commands. If that fails, no variable has changed.
    fn run(&self, codes: &Bound<'_, PyAny>) -> PyResult<f64> {
        match codes.cast_exact::<Program>().map(|program| &program.get().core) {
            Ok(program) if !program.may_run_long() => self.open()?.run(program).or_raise(codes.py()),
            _ => self.run_hosted(codes),
        }
    }

    /// Run code once for each row of `columns`, which maps names to arrays, pandas columns or lists.
    ///
    /// Other variables come from the VM, which does not change. The results go to `out`, a float64 array that may be
    /// one of the columns. Without it they go to a new NumPy array, or to an `array.array` if NumPy is not installed.
    #[pyo3(name = "runAll", signature = (codes, columns, out = None))]
    fn run_all<'py>(
        this: &Bound<'py, Self>,
        codes: &Bound<'py, PyAny>,
        columns: &Bound<'py, PyAny>,
        out: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        static RUN_ALL: Imported = Imported::new("Peval._columns", "run_all");
        call(RUN_ALL.get(this.py())?, (this, Program::of(codes)?, columns, out))
    }

    /// Set how many steps one run, or one row, may take. The default is 100,000,000.
    #[pyo3(name = "setStepLimit")]
    fn set_step_limit(&self, py: Python<'_>, steps: i64) -> PyResult<()> {
        self.open()?.set_step_limit(steps).or_raise(py)
    }

    /// Make `random` repeatable from here on. The seed is a signed 64-bit integer.
    #[pyo3(name = "setSeed")]
    fn set_seed(&self, py: Python<'_>, seed: i64) -> PyResult<()> {
        self.open()?.set_seed(seed).or_raise(py)
    }

    /// Set the most threads that `runAll` uses. The default is one for each core.
    #[pyo3(name = "setThreads")]
    fn set_threads(&self, py: Python<'_>, threads: i64) -> PyResult<()> {
        self.open()?.set_threads(threads).or_raise(py)
    }

    /// Refuse further use. Nobody has to close a VM: its memory goes when it does.
    fn close(&self) {
        self.is_closed.store(true, Ordering::Relaxed);
    }

    fn __enter__(this: Bound<'_, Self>) -> PyResult<Bound<'_, Self>> {
        this.get().open()?;
        Ok(this)
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, _exception: &Bound<'_, PyTuple>) {
        self.close();
    }

    fn __copy__(&self, py: Python<'_>) -> PyResult<Self> {
        self.open()?.try_clone().map(Self::with).or_raise(py)
    }

    #[pyo3(signature = (memo, /))]
    fn __deepcopy__(&self, memo: &Bound<'_, PyAny>) -> PyResult<Self> {
        self.__copy__(memo.py())
    }

    /// Shows the variables that differ from those of a new VM.
    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let Ok(vm) = self.open() else { return Ok("<VM closed>".into()) };
        let defaults = jeval::Vm::new().variables().or_raise(py)?;
        let mut changed = vm.variables().or_raise(py)?.into_iter().filter(|variable| !defaults.contains(variable));
        let show = |(name, value)| format!(" {name}={}", jeval::format_number(value));
        let shown: String = changed.by_ref().take(MOST_VARIABLES_SHOWN).map(show).collect();
        Ok(match changed.count() {
            0 => format!("<VM{shown}>"),
            more => format!("<VM{shown} and {more} more>"),
        })
    }
}
