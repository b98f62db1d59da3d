//! Compiled code, as a sequence of commands. The commands themselves are made in Python, when first asked for.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use jeval::{CommandClass, HostFunction};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use crate::callback::{Imported, call};
use crate::caller::{Functions, on_text};
use crate::convert::source;
use crate::error::OrRaise;
use crate::hosts::Hosts;

static PROGRAM_OF: Imported = Imported::new("Peval._linking", "program_of");
static COMMANDS_OF: Imported = Imported::new("Peval._linking", "commands_of");
static TAKES_VALUES: Imported = Imported::new("Peval._host", "TakesValues");
static EQUALS: Imported = Imported::new("operator", "eq");
static HASH: Imported = Imported::new("builtins", "hash");

const MOST_COMMANDS_SHOWN: usize = 12;

/// Checked machine code: an immutable sequence of commands, which threads may share.
#[pyclass(frozen, sequence, weakref, module = "Peval._core")]
pub struct Program {
    pub core: Arc<jeval::Program>,
    /// One for each of the core's `hosts`.
    pub callables: Vec<Py<PyAny>>,
    commands: OnceLock<Py<PyTuple>>,
}

impl Program {
    pub fn new(py: Python<'_>, core: Arc<jeval::Program>, hosts: &Hosts) -> PyResult<Self> {
        let callables = hosts.callables(py, core.hosts())?;
        Ok(Self::with_callables(core, callables))
    }

    pub fn with_callables(core: Arc<jeval::Program>, callables: Vec<Py<PyAny>>) -> Self {
        Self { core, callables, commands: OnceLock::new() }
    }

    #[inline]
    pub fn functions(&self) -> Functions<'_> {
        Functions::of(&self.core, &self.callables)
    }

    /// `codes` itself if it is a program, else its commands, checked.
    pub fn of<'py>(codes: &Bound<'py, PyAny>) -> PyResult<Bound<'py, Self>> {
        match codes.cast_exact() {
            Ok(program) => Ok(program.clone()),
            Err(_) => Ok(call(PROGRAM_OF.get(codes.py())?, (codes,))?.cast_into()?),
        }
    }

    fn commands<'py>(&self, py: Python<'py>) -> PyResult<&Bound<'py, PyTuple>> {
        if let Some(commands) = self.commands.get() {
            return Ok(commands.bind(py));
        }
        let classes: Vec<&str> = self.core.classes().map(CommandClass::name).collect();
        let lines: Vec<String> = (0..).map_while(|index| self.core.line(index)).collect();
        let hosts = self.core.hosts_of_commands().into_iter();
        let functions = hosts.map(|host| host.map(|index| self.function_of_command(py, index)).transpose());
        let functions = functions.collect::<PyResult<Vec<_>>>()?;
        let made = call(COMMANDS_OF.get(py)?, (classes, lines, functions))?;
        let made = made.cast_into::<PyTuple>()?.unbind();
        Ok(self.commands.get_or_init(|| made).bind(py))
    }

    /// What a command that calls this host function carries.
    fn function_of_command<'py>(&self, py: Python<'py>, host: usize) -> PyResult<Bound<'py, PyAny>> {
        let callable = self.callables[host].bind(py);
        if self.core.hosts()[host].takes_values {
            call(TAKES_VALUES.get(py)?, (callable,))
        } else {
            Ok(callable.clone())
        }
    }

    fn list<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        Ok(self.commands(py)?.to_list())
    }
}

#[pymethods]
impl Program {
    #[pyo3(name = "_encode")]
    fn encode(&self) -> String {
        let mut code = self.core.encode();
        code.pop();
        code
    }

    #[getter(_is_decimal)]
    fn is_decimal(&self) -> bool {
        self.core.is_decimal()
    }

    fn __len__(&self) -> usize {
        self.core.classes().len()
    }

    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let item = self.commands(index.py())?.as_any().get_item(index)?;
        Ok(item.cast::<PyTuple>().map_or_else(|_| item.clone(), |slice| slice.to_list().into_any()))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.commands(py)?.try_iter()
    }

    /// The position of the first equal command.
    #[pyo3(signature = (*arguments), text_signature = "($self, value, start=0, stop=9223372036854775807, /)")]
    fn index<'py>(&self, arguments: &Bound<'py, PyTuple>) -> PyResult<Bound<'py, PyAny>> {
        call(&self.commands(arguments.py())?.getattr("index")?, arguments.clone())
    }

    /// How many commands equal `value`.
    #[pyo3(signature = (value, /))]
    fn count<'py>(&self, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        call(&self.commands(value.py())?.getattr("count")?, (value,))
    }

    fn __add__<'py>(&self, other: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.list(other.py())?.add(other)
    }

    fn __radd__<'py>(&self, other: &Bound<'py, PyList>) -> PyResult<Bound<'py, PyAny>> {
        other.add(self.list(other.py())?)
    }

    /// Against another program, the list defers to that one's `__eq__`.
    fn __eq__(&self, other: &Bound<'_, PyAny>) -> PyResult<bool> {
        are_equal(self.list(other.py())?.as_any(), other)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        call(HASH.get(py)?, (self.commands(py)?,))?.extract()
    }

    fn __repr__(&self) -> String {
        let lines: Vec<String> = (0..MOST_COMMANDS_SHOWN).map_while(|index| self.core.line(index)).collect();
        match self.__len__() - lines.len() {
            0 => format!("<Program: {}>", lines.join("; ")),
            more => format!("<Program: {}; and {more} more>", lines.join("; ")),
        }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (Bound<'py, PyList>,))> {
        Ok((PROGRAM_OF.get(py)?.clone(), (self.list(py)?,)))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.callables.iter().try_for_each(|callable| visit.call(callable))?;
        visit.call(self.commands.get())
    }
}

fn are_equal<'py>(a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> PyResult<bool> {
    call(EQUALS.get(a.py())?, (a, b))?.is_truthy()
}

/// Read and check machine code. `host_calls` has for each command that carries a callable: its line, the callable, and
/// whether that takes values.
#[pyfunction]
pub fn link(code: &Bound<'_, PyString>, host_calls: Vec<(String, Bound<'_, PyAny>, bool)>) -> PyResult<Program> {
    let (py, code) = (code.py(), source(code)?);
    let (kept, mut functions, mut first_by_name) = (Hosts::new(py), Vec::new(), HashMap::new());
    for (line, callable, takes_values) in &host_calls {
        let mut function = HostFunction::called_by(line, kept.keep(callable)?).or_raise(py)?;
        if *takes_values {
            // Its calls may differ in their number of arguments.
            (function.takes_values, function.arity) = (true, HostFunction::ANY_ARITY);
        }
        // Two callables can be equal without being one object, as bound methods are.
        let &mut (first, first_key) = first_by_name.entry(function.name.clone()).or_insert((callable, function.key));
        if function.key != first_key && are_equal(first, callable)? {
            function.key = first_key;
        }
        functions.push(function);
    }
    let core = on_text(py, code.len(), || jeval::Program::relink(&code, &functions))?;
    Program::new(py, core.into(), &kept)
}

/// The text of a hand-written command.
#[pyfunction]
pub fn command_line(class_name: &str, name: &Bound<'_, PyString>, number: f64, integers: Vec<i64>) -> PyResult<String> {
    let class = CommandClass::ALL.iter().find(|class| class.name() == class_name);
    let class = class.ok_or_else(|| PyValueError::new_err(format!("there is no command class {class_name}")))?;
    class.line(&source(name)?, number, &integers).or_raise(name.py())
}
