//! `Peval.peval`, which keeps nothing between calls but the compiled texts.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use jeval::{Compiler, Console, Program};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::caller::on_text;
use crate::data::{self, Scope};
use crate::table::{self, Arrays};
use crate::{convert, export};

/// The cache is emptied when its programs pass this size.
const MOST_CACHED_BYTES: usize = 4 << 20;

/// A text, compiled for data in which certain names are functions.
struct Compiled {
    /// The names that the text may call.
    called: Vec<String>,
    /// The indexes in `called` of the host functions, which are also their keys.
    functions: Vec<usize>,
    program: Arc<Program>,
}

#[derive(Default)]
struct Cache {
    texts: HashMap<Box<str>, Rc<Compiled>>,
    bytes: usize,
}

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

impl Cache {
    fn insert(&mut self, source: &str, compiled: Rc<Compiled>) {
        let bytes = compiled.program.footprint();
        if self.bytes + bytes > MOST_CACHED_BYTES {
            *self = Self::default();
        }
        if bytes <= MOST_CACHED_BYTES {
            self.bytes += bytes;
            self.texts.insert(source.into(), compiled);
        }
    }
}

/// Evaluate a formula or script on `data` and the keywords. No state is read or kept.
///
/// `data` is a mapping or an object. A callable in a mapping, or among the keywords, is a function for this call.
/// On a pandas, polars or pyarrow table the result is a column. Otherwise
/// a number in the result is an int when it is whole and under 2**53 in size, else a float.
#[pyfunction(signature = (text, data = None, /, **values))]
pub fn peval<'py>(
    text: &Bound<'py, PyString>,
    data: Option<&Bound<'py, PyAny>>,
    values: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, is_table) = (text.py(), table::is_table(data)?);
    let scope = Scope::new(data.filter(|_| !is_table), values)?;
    let (program, callables) = compile(py, &convert::source(text)?, &scope)?;
    if is_table {
        let program = crate::program::Program::with_callables(program, callables);
        return table::run_formula(py, program, data, values, Arrays::Lists);
    }
    export::object_with_ints(py, &data::run(py, &program, &callables, scope)?)
}

/// The program, and the callables of its host functions.
fn compile(py: Python<'_>, source: &str, scope: &Scope<'_>) -> PyResult<(Arc<Program>, Vec<Py<PyAny>>)> {
    let cached = CACHE.with_borrow(|cache| cache.texts.get(source).cloned());
    let scanned =
        if cached.is_none() { on_text(py, source.len(), || Ok(jeval::called_names(source)))? } else { vec![] };
    let called = cached.as_ref().map_or(&scanned, |cached| &cached.called);
    let found = called.iter().map(|name| scope.function(name)).collect::<PyResult<Vec<_>>>()?;
    let functions: Vec<usize> = (0..found.len()).filter(|&index| found[index].is_some()).collect();
    let program = match &cached {
        Some(cached) if cached.functions == functions => cached.program.clone(),
        _ => {
            let program = Arc::new(on_text(py, source.len(), || compile_with(source, called, &functions))?);
            let compiled = Rc::new(Compiled { called: called.clone(), functions, program: program.clone() });
            CACHE.with_borrow_mut(|cache| cache.insert(source, compiled));
            program
        }
    };
    let callables = program.hosts().iter().filter_map(|host| found[host.key as usize].clone()).map(Bound::unbind);
    let callables = callables.collect();
    Ok((program, callables))
}

fn compile_with(source: &str, called: &[String], functions: &[usize]) -> jeval::Result<Program> {
    let compiler = Compiler::new();
    compiler.set_console(Console::Print);
    for &index in functions {
        compiler.define_values(&called[index], -1, index as u64)?;
    }
    compiler.compile(source)
}
