//! The `VM` class.

use std::sync::atomic::{AtomicBool, Ordering};

use jeval::{NoHost, Value};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyString, PyTuple};

use crate::callback::{Imported, call};
use crate::error::{OrRaise, closed};
use crate::import::{self, Place, Target};
use crate::number::{self, Precision};
use crate::program::Program;
use crate::{caller, convert, export};

const MOST_VARIABLES_SHOWN: usize = 8;
/// In bytes, as the memory limit counts them.
const LARGEST_VALUE_SHOWN: usize = 512;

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
    fn run_hosted<'py>(&self, codes: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let program = Program::of(codes)?;
        let (py, vm, program) = (codes.py(), self.open()?, program.get());
        let result = caller::run(py, program.functions(), false, |host| vm.run_value(&program.core, host))?;
        export::object(py, &result, program.core.is_decimal())
    }

    #[inline(never)]
    fn set_value(&self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, vm) = (value.py(), self.open()?);
        if let Some(number) = number::scalar(value, Precision::Both)? {
            return vm.set_value(name, number).or_raise(py);
        }
        let target = Target { memory_limit: vm.memory_limit().or_raise(py)?, precision: Precision::Both };
        vm.set_value(name, import::value(value, Place::Name(name), target)?).or_raise(py)
    }
}

/// A value as source text, or only its kind if it is large.
fn abridged(value: &Value) -> String {
    match value {
        _ if value.size() > LARGEST_VALUE_SHOWN => format!("<{}>", value.kind_name()),
        Value::Text(text) => format!("{:?}", text.as_str()),
        _ => value.to_string(),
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

    /// Set a variable to a copy of a number, a text, a list, a record or None, creating it if it is new.
    #[pyo3(name = "setVar")]
    fn set_var(&self, name: &Bound<'_, PyString>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let name = convert::name(name)?;
        match number::common(value) {
            Some(number) => self.open()?.set_var(name, number).or_raise(value.py()),
            None => self.set_value(name, value),
        }
    }

    /// The value of a variable. Its numbers are Decimals if decimal code assigned it.
    #[pyo3(name = "getVar")]
    fn get_var<'py>(&self, name: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyAny>> {
        let (py, vm, name) = (name.py(), self.open()?, convert::name(name)?);
        let (value, is_decimal) = vm.get_value_and_dialect(name).or_raise(py)?;
        export::object(py, &value, is_decimal)
    }

    /// Run compiled code, or a list of commands. If that fails, no variable has changed.
    fn run<'py>(&self, codes: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        match codes.cast_exact::<Program>().map(|program| &program.get().core) {
            Ok(program) if !program.may_run_long() => {
                // Decimal code counts as long, so these numbers are doubles.
                match self.open()?.run_value(program, &mut NoHost) {
                    Ok(Value::Number(number)) => Ok(PyFloat::new(codes.py(), number).into_any()),
                    other => export::object(codes.py(), &other.or_raise(codes.py())?, false),
                }
            }
            _ => self.run_hosted(codes),
        }
    }

    /// Forget every variable, the presets too, and restore `pi` and `e`.
    fn clear(&self, py: Python<'_>) -> PyResult<()> {
        self.open()?.clear().or_raise(py)
    }

    /// Run code once for each row of a pandas, polars or pyarrow table, or of a mapping of columns and scalars.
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
        static RUN_ALL: Imported = Imported::new("Peval._tables", "run_all");
        call(RUN_ALL.get(this.py())?, (this, Program::of(codes)?, columns, out))
    }

    /// Set how many steps one run, or one row, may take. The default is 100,000,000.
    #[pyo3(name = "setStepLimit")]
    fn set_step_limit(&self, py: Python<'_>, steps: i64) -> PyResult<()> {
        self.open()?.set_step_limit(steps).or_raise(py)
    }

    /// Set how many bytes one value, one run or all variables may hold. The default is 64 MiB.
    #[pyo3(name = "setMemoryLimit")]
    fn set_memory_limit(&self, py: Python<'_>, bytes: i64) -> PyResult<()> {
        self.open()?.set_memory_limit(bytes).or_raise(py)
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
        let show = |(name, value)| format!(" {name}={}", abridged(&value));
        let shown: String = changed.by_ref().take(MOST_VARIABLES_SHOWN).map(show).collect();
        Ok(match changed.count() {
            0 => format!("<VM{shown}>"),
            more => format!("<VM{shown} and {more} more>"),
        })
    }
}
