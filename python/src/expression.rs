//! The `Expression` class.

use std::hash::{DefaultHasher, Hash, Hasher};

use jeval::Value;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple, PyType};
use pyo3::{PyTraverseError, PyVisit};

use crate::caller::on_text;
use crate::convert::{self, borrowed, names};
use crate::data::{self, Scope};
use crate::error::peval_error;
use crate::function::Function;
use crate::hosts::Hosts;
use crate::import::{Place, Target};
use crate::program::Program;
use crate::table::{self, Arrays};
use crate::{export, import};

/// About how many bytes an expression holds for each byte of its text.
const FOOTPRINT_PER_BYTE: usize = 100;

/// The core's stored form, and the callables that it names.
type Stored = (String, Vec<Py<PyAny>>);

/// A parsed formula, from `Expression.parse` or `Compiler.parse`. It is immutable and hashable, and it pickles.
///
/// Call it with data, keywords or both: `Expression.parse("2x + y")(x=1, y=2)`. On a table or arrays it gives a column.
#[pyclass(frozen, weakref, module = "Peval")]
pub struct Expression {
    pub core: jeval::Expression,
    pub hosts: Hosts,
}

impl Expression {
    /// Does work whose time grows with the size of the formula.
    fn work<'a, T: Send>(
        &'a self,
        py: Python<'_>,
        work: impl FnOnce(&'a jeval::Expression) -> jeval::Result<T> + Send,
    ) -> PyResult<T> {
        on_text(py, self.core.footprint() / FOOTPRINT_PER_BYTE, || work(&self.core))
    }

    /// The callables that a run needs.
    fn callables(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        self.hosts.callables(py, self.work(py, jeval::Expression::compile)?.hosts())
    }

    fn run<'py>(&self, py: Python<'py>, scope: Scope<'py>) -> PyResult<Bound<'py, PyAny>> {
        let program = self.work(py, jeval::Expression::compile)?;
        let result = data::run(py, program, &self.hosts.callables(py, program.hosts())?, scope)?;
        export::object(py, &result, program.is_decimal())
    }

    fn target(&self) -> Target {
        Target::stateless(self.core.is_decimal())
    }

    /// The formula that spells an object, which is to stand for `variable`.
    fn constant(&self, object: &Bound<'_, PyAny>, variable: &str) -> PyResult<jeval::Expression> {
        match import::value(object, Place::Name(variable), self.target())? {
            Value::Number(number) if !self.core.is_decimal() => Ok(jeval::Expression::number(number)),
            value => on_text(object.py(), value.size(), || self.core.parse_beside(&value.to_source())),
        }
    }

    fn beside(&self, py: Python<'_>, core: jeval::Expression) -> Self {
        Self { core, hosts: self.hosts.share(py) }
    }
}

#[pymethods]
impl Expression {
    /// Parse a formula that calls only built-in functions.
    #[staticmethod]
    fn parse(text: &Bound<'_, PyString>) -> PyResult<Self> {
        let (py, source) = (text.py(), convert::source(text)?);
        Ok(Self { core: on_text(py, source.len(), || jeval::Expression::parse(&source))?, hosts: Hosts::new(py) })
    }

    /// Its value, given a mapping from names to values, or an object. Only `pi` and `e` have defaults.
    #[pyo3(signature = (values = None))]
    fn evaluate<'py>(&self, py: Python<'py>, values: Option<&Bound<'py, PyAny>>) -> PyResult<Bound<'py, PyAny>> {
        self.run(py, Scope::new(values, None)?)
    }

    #[pyo3(signature = (data = None, /, **values))]
    fn __call__<'py>(
        &self,
        py: Python<'py>,
        data: Option<&Bound<'py, PyAny>>,
        values: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if table::has_column(values.map(Bound::as_any))? || table::has_column(data)? || table::is_table(data)? {
            return table::run_formula(py, self.compile(py)?, data, values, Arrays::Columns);
        }
        let mut scope = Scope::new(data, values)?;
        if scope.may_be_lazy() {
            let entries = scope.read_ahead(py, self.work(py, jeval::Expression::compile)?)?;
            if table::has_column(Some(&entries))? {
                return table::run_formula(py, self.compile(py)?, Some(&entries), None, Arrays::Columns);
            }
        }
        self.run(py, scope)
    }

    /// The variables that it reads, in order of first use, without `pi` and `e`.
    fn variables(&self, py: Python<'_>) -> PyResult<Vec<&str>> {
        self.work(py, jeval::Expression::variables)
    }

    /// List an error for each of its variables that is not in `variables`.
    #[pyo3(signature = (variables = None))]
    fn check<'py>(&self, py: Python<'py>, variables: Option<&Bound<'py, PyAny>>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let known = names(variables)?;
        let errors = self.work(py, |core| Ok(core.check(&borrowed(&known))))?;
        errors.iter().map(|error| py.check_signals().and_then(|()| peval_error(py, error))).collect()
    }

    /// This formula with `replacement`, which is source text, an Expression or a value, in place of `variable`.
    fn substitute(&self, variable: &Bound<'_, PyString>, replacement: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (py, variable) = (variable.py(), convert::name(variable)?);
        let (replacement, hosts) = if let Ok(other) = replacement.cast::<Self>() {
            (other.get().core.clone(), self.hosts.union(py, &other.get().hosts)?)
        } else if let Ok(text) = replacement.cast() {
            let source = convert::source(text)?;
            (on_text(py, source.len(), || self.core.parse_beside(&source))?, self.hosts.share(py))
        } else {
            (self.constant(replacement, variable)?, self.hosts.share(py))
        };
        let bytes = (self.core.footprint() + replacement.footprint()) / FOOTPRINT_PER_BYTE;
        Ok(Self { core: on_text(py, bytes, || self.core.substitute(variable, &replacement))?, hosts })
    }

    /// This formula with `values` filled in and its constant parts folded. No result changes.
    #[pyo3(signature = (values = None))]
    fn simplify(&self, py: Python<'_>, values: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let mut known = Vec::new();
        if values.is_some() {
            let data = Scope::new(values, None)?;
            let names = data.names()?;
            let are_read = self.work(py, |core| Ok(core.compile()?.reads_names(&borrowed(&names))))?;
            for (name, _) in names.into_iter().zip(are_read).filter(|&(_, is_read)| is_read) {
                if let Some(object) = data.get_exactly(&name)? {
                    let value = import::value(&object, Place::Name(&name), self.target())?;
                    known.push((name, value));
                }
            }
        }
        let known: Vec<(&str, Value)> = known.iter().map(|(name, value)| (name.as_str(), value.clone())).collect();
        Ok(self.beside(py, self.work(py, |core| core.simplify_values(&known))?))
    }

    /// The derivative by `variable`.
    fn derivative(&self, variable: &Bound<'_, PyString>) -> PyResult<Self> {
        let (py, variable) = (variable.py(), convert::name(variable)?);
        Ok(self.beside(py, self.work(py, |core| core.derivative(variable))?))
    }

    /// Its commands, for a VM.
    fn compile(&self, py: Python<'_>) -> PyResult<Program> {
        Program::new(py, self.work(py, jeval::Expression::compile)?.clone(), &self.hosts)
    }

    /// A function of one number. It pickles, and threads may share it.
    #[pyo3(name = "toUnaryOperator")]
    fn to_unary_operator(this: &Bound<'_, Self>, parameter: &Bound<'_, PyAny>) -> PyResult<Function> {
        Self::to_function(this, &PyTuple::new(this.py(), [parameter])?)
    }

    /// A function of two numbers. It pickles, and threads may share it.
    #[pyo3(name = "toBinaryOperator")]
    fn to_binary_operator(
        this: &Bound<'_, Self>,
        first: &Bound<'_, PyAny>,
        second: &Bound<'_, PyAny>,
    ) -> PyResult<Function> {
        Self::to_function(this, &PyTuple::new(this.py(), [first, second])?)
    }

    /// A function of one number for each parameter, or of one sequence of them. It pickles, and threads may share it.
    #[pyo3(name = "toFunction", signature = (*parameters))]
    fn to_function(this: &Bound<'_, Self>, parameters: &Bound<'_, PyTuple>) -> PyResult<Function> {
        let (py, formula, parameters) = (this.py(), this.get(), names(Some(parameters))?);
        let core = formula.work(py, |core| core.function(&borrowed(&parameters)))?;
        Ok(Function::new(
            core,
            formula.callables(py)?,
            this.clone().into_any().unbind(),
            parameters,
            formula.core.is_decimal(),
        ))
    }

    /// The same as `str`: text with every operation in brackets, which parses back to an equal Expression.
    #[pyo3(name = "toString")]
    fn text(&self, py: Python<'_>) -> PyResult<&str> {
        self.work(py, |core| Ok(core.text()))
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<&str> {
        self.text(py)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let parser = if self.core.is_decimal() { "Compiler.decimal()" } else { "Expression" };
        Ok(format!("{parser}.parse({})", PyString::new(py, self.text(py)?).repr()?))
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.core == other.core
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.core.hash(&mut hasher);
        hasher.finish()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, Stored)> {
        let (saved, functions) = self.core.save();
        Ok((py.get_type::<Self>().getattr("_load")?, (saved, self.hosts.callables(py, &functions)?)))
    }

    /// Stored pickles name this method.
    #[classmethod]
    fn _load(class: &Bound<'_, PyType>, saved: &str, callables: Vec<Bound<'_, PyAny>>) -> PyResult<Self> {
        let hosts = Hosts::new(class.py());
        let keys = callables.iter().map(|callable| hosts.keep(callable)).collect::<PyResult<Vec<_>>>()?;
        Ok(Self { core: on_text(class.py(), saved.len(), || jeval::Expression::load(saved, &keys))?, hosts })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.hosts.0)
    }
}
