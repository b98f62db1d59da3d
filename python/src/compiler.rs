//! The `Compiler` class.

use std::sync::atomic::{AtomicBool, Ordering};

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use crate::callback::{Imported, call};
use crate::caller::{self, Functions, on_text};
use crate::convert::{self, borrowed, names};
use crate::error::{OrRaise, closed, peval_error};
use crate::export;
use crate::expression::Expression;
use crate::hosts::Hosts;
use crate::program::Program;
use crate::vm::Vm;

static ARITY_OF: Imported = Imported::new("Peval._arity", "arity_of");

/// Compiles formulas and scripts, and keeps the functions that they define. Threads may share one.
///
/// Given a `parent`, it starts with that one's functions and never changes it: use one for each untrusted script.
#[pyclass(frozen, weakref, module = "Peval.compiler")]
pub struct Compiler {
    core: jeval::Compiler,
    hosts: Hosts,
    is_closed: AtomicBool,
}

impl Compiler {
    fn open(&self) -> PyResult<&jeval::Compiler> {
        if self.is_closed.load(Ordering::Relaxed) { Err(closed("Compiler")) } else { Ok(&self.core) }
    }

    fn read<T: Send>(
        &self,
        text: &Bound<'_, PyString>,
        work: impl FnOnce(&jeval::Compiler, &str) -> jeval::Result<T> + Send,
    ) -> PyResult<T> {
        let (core, source) = (self.open()?, convert::source(text)?);
        on_text(text.py(), source.len(), || work(core, &source))
    }
}

#[pymethods]
impl Compiler {
    #[new]
    #[pyo3(signature = (parent = None))]
    fn new(py: Python<'_>, parent: Option<&Self>) -> PyResult<Self> {
        let (core, hosts) = match parent {
            Some(parent) => (parent.open()?.clone(), parent.hosts.copy(py)?),
            None => (jeval::Compiler::new(), Hosts::new(py)),
        };
        Ok(Self { core, hosts, is_closed: AtomicBool::new(false) })
    }

    /// A compiler in whose code every number is an exact decimal of up to 34 digits, and comes out as a `Decimal`.
    #[staticmethod]
    fn decimal(py: Python<'_>) -> Self {
        Self { core: jeval::Compiler::decimal(), hosts: Hosts::new(py), is_closed: AtomicBool::new(false) }
    }

    /// Compile a formula or script to a sequence of commands, and keep the script's functions.
    fn compiler(&self, text: &Bound<'_, PyString>) -> PyResult<Program> {
        Program::new(text.py(), self.read(text, jeval::Compiler::compile)?.into(), &self.hosts)
    }

    /// Compile a formula or script and run it. Its functions are kept only if that succeeds.
    #[pyo3(name = "_compile_and_run")]
    fn compile_and_run<'py>(&self, text: &Bound<'py, PyString>, vm: &Vm) -> PyResult<Bound<'py, PyAny>> {
        let (py, vm) = (text.py(), vm.open()?);
        self.read(text, jeval::Compiler::trial)?.run(&self.core, |program| {
            let callables = self.hosts.callables(py, program.hosts())?;
            let result =
                caller::run(py, Functions::of(program, &callables), false, |host| vm.run_value(program, host))?;
            export::object(py, &result, program.is_decimal())
        })
    }

    /// Define functions: `define("f(x) = 2x")`, `define(name, function)` or `define(name, arity, function)`.
    ///
    /// A callable gets one float for each argument. Without `arity`, it gets as many as its signature requires.
    #[pyo3(signature = (text, /, *host))]
    fn define(&self, text: &Bound<'_, PyString>, host: &Bound<'_, PyTuple>) -> PyResult<()> {
        let py = text.py();
        let Some(callable) = host.iter().next_back() else { return self.read(text, jeval::Compiler::define) };
        if host.len() > 2 || !callable.is_callable() {
            return Err(PyTypeError::new_err("expected define(text), or define(name, [arity,] function)"));
        }
        let arity = if host.len() == 1 { call(ARITY_OF.get(py)?, (&callable,))? } else { host.get_item(0)? };
        let arity = usize::try_from(arity.extract::<i64>()?);
        let arity = arity.map_err(|_| PyValueError::new_err("the arity cannot be negative"))?;
        self.open()?.define_host(convert::name(text)?, arity, self.hosts.keep(&callable)?).or_raise(py)
    }

    /// Define a function that takes and gives values of any kind. An `arity` of -1 takes any number of them.
    #[pyo3(name = "defineValues")]
    fn define_values(&self, name: &Bound<'_, PyString>, arity: i64, function: &Bound<'_, PyAny>) -> PyResult<()> {
        if !function.is_callable() {
            return Err(PyTypeError::new_err("expected defineValues(name, arity, function)"));
        }
        self.open()?.define_values(convert::name(name)?, arity, self.hosts.keep(function)?).or_raise(name.py())
    }

    /// List the errors in a formula or script when `variables`, `pi` and `e` have values. Runs and defines nothing.
    #[pyo3(signature = (text, variables = None))]
    fn check<'py>(
        &self,
        text: &Bound<'py, PyString>,
        variables: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let known = names(variables)?;
        let errors = self.read(text, |core, source| Ok(core.check(source, &borrowed(&known))))?;
        errors.iter().map(|error| text.py().check_signals().and_then(|()| peval_error(text.py(), error))).collect()
    }

    /// Parse a formula that may call this compiler's functions.
    fn parse(&self, text: &Bound<'_, PyString>) -> PyResult<Expression> {
        Ok(Expression { core: self.read(text, jeval::Compiler::parse)?, hosts: self.hosts.share(text.py()) })
    }

    /// Read and check machine code, which may call this compiler's host functions.
    fn decode(&self, text: &Bound<'_, PyString>) -> PyResult<Program> {
        Program::new(text.py(), self.read(text, jeval::Compiler::decode)?.into(), &self.hosts)
    }

    /// Forget every function and refuse further use. Code that it compiled still runs. Nobody has to close one.
    fn close(&self) {
        self.is_closed.store(true, Ordering::Relaxed);
        self.core.clear();
    }

    fn __enter__(this: Bound<'_, Self>) -> PyResult<Bound<'_, Self>> {
        this.get().open()?;
        Ok(this)
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, _exception: &Bound<'_, PyTuple>) {
        self.close();
    }

    /// Shows the names that it adds to the built-ins.
    fn __repr__(&self) -> String {
        let Ok(core) = self.open() else { return "<Compiler closed>".into() };
        let (built_in, mut own) = (jeval::Compiler::new().function_names(), core.function_names());
        own.retain(|name| built_in.binary_search(name).is_err());
        let name = if core.is_decimal() { "decimal Compiler" } else { "Compiler" };
        if own.is_empty() { format!("<{name}>") } else { format!("<{name} with {}>", own.join(", ")) }
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.hosts.0)
    }
}
