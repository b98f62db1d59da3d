//! The caller's data as the variables of one run. Only what the core asks for is read, and each variable once.

use foldhash::HashMap;
use jeval::{Data, Held, Kinds, Program, Value};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use smallvec::SmallVec;

use crate::caller::Caller;
use crate::import::{Fields, Object, Place};

/// Where names are looked up: in the keywords of a call, then in its data.
pub struct Scope<'py> {
    sources: SmallVec<[Fields<'py>; 2]>,
    /// The keys that are spelled otherwise than the core spells them, by the core's spelling. Found at the first miss.
    respelled: Option<HashMap<String, String>>,
}

impl<'py> Scope<'py> {
    pub fn new(data: Option<&Bound<'py, PyAny>>, keywords: Option<&Bound<'py, PyDict>>) -> PyResult<Self> {
        let keywords = keywords.map(|keywords| Fields::Dict(keywords.clone()));
        let sources = keywords.into_iter().chain(data.map(Fields::of_data).transpose()?).collect();
        Ok(Self { sources, respelled: None })
    }

    /// The entry of a normalized name.
    pub fn get(&mut self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        if let Some(found) = self.get_exactly(name)? {
            return Ok(Some(found));
        }
        if self.respelled.is_none() {
            self.respelled = Some(self.find_respelled()?);
        }
        self.respelled.as_ref().and_then(|keys| keys.get(name)).map_or(Ok(None), |key| self.get_exactly(key))
    }

    /// The callable under a name. An object's attributes give none, so that no formula calls a method.
    pub fn function(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        for source in self.sources.iter().filter(|source| !matches!(source, Fields::Attributes(_))) {
            if let Some(found) = source.get(name)? {
                return Ok(Some(found).filter(Bound::is_callable));
            }
        }
        Ok(None)
    }

    pub fn names(&self) -> PyResult<Vec<String>> {
        Ok(self.sources.iter().map(Fields::names).collect::<PyResult<Vec<_>>>()?.concat())
    }

    fn get_exactly(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.sources.iter().find_map(|source| source.get(name).transpose()).transpose()
    }

    /// Only a dict is searched: listing the keys of another mapping may be costly.
    fn find_respelled(&self) -> PyResult<HashMap<String, String>> {
        let mut respelled = HashMap::default();
        for source in &self.sources {
            let Fields::Dict(dict) = source else { continue };
            for key in dict.keys() {
                if let Ok(key) = key.extract::<&str>()
                    && !key.is_ascii()
                {
                    respelled.insert(jeval::normalize_name(key).into(), key.to_owned());
                }
            }
        }
        Ok(respelled)
    }
}

struct Variables<'a, 'py> {
    caller: &'a Caller<'a, 'py>,
    scope: Scope<'py>,
    found: HashMap<String, Option<Object<'py>>>,
    memory_left: usize,
}

/// Runs a program on the caller's data, with no VM.
pub fn run<'py>(py: Python<'py>, program: &Program, callables: &[Py<PyAny>], scope: Scope<'py>) -> PyResult<Value> {
    let caller = Caller::new(py, callables);
    let mut variables =
        Variables { caller: &caller, scope, found: HashMap::default(), memory_left: jeval::DEFAULT_MEMORY };
    caller.finish(program.run_on(&mut variables, &mut &caller))
}

impl Drop for Variables<'_, '_> {
    /// Its objects are dropped with the GIL, also after a panic.
    fn drop(&mut self) {
        _ = self.caller.attached(|_| Ok(()));
    }
}

impl<'py> Variables<'_, 'py> {
    fn find(&mut self, name: &str) -> PyResult<Option<&Object<'py>>> {
        if !self.found.contains_key(name) {
            let object = self.scope.get(name)?.as_ref().map(Object::of).transpose()?;
            self.found.insert(name.into(), object);
        }
        Ok(self.found[name].as_ref())
    }

    fn copy(&mut self, py: Python<'py>, name: &str, fields: &[&str]) -> PyResult<(Value, usize)> {
        let (mut object, mut followed) = (self.find(name)?.cloned().unwrap_or(Object::Null), 0);
        while let (Some(field), Object::Record(record)) = (fields.get(followed), &object) {
            let Some(part) = record.get(field)? else { return Ok((outline(record)?, followed)) };
            (object, followed) = (Object::of(&part)?, followed + 1);
        }
        let value = object.to_value(py, Place::Name(fields[..followed].last().unwrap_or(&name)), self.memory_left)?;
        self.memory_left = self.memory_left.saturating_sub(value.size());
        Ok((value, followed))
    }
}

/// A record of the same names, with null for each. It is enough for the error that suggests a field.
fn outline(record: &Fields<'_>) -> PyResult<Value> {
    Ok(Value::record(record.names()?.iter().map(|name| (name.as_str(), Value::Null))).unwrap_or_default())
}

impl Kinds for Variables<'_, '_> {
    fn kind(&mut self, name: &str) -> jeval::Result<Held> {
        self.caller.attached(|_| {
            Ok(match self.find(name)? {
                None => Held::Nothing,
                Some(Object::Number(_)) => Held::Number,
                Some(_) => Held::Other,
            })
        })
    }

    fn names(&mut self) -> Vec<String> {
        self.caller.attached(|_| self.scope.names()).unwrap_or_default()
    }
}

impl Data for Variables<'_, '_> {
    fn read(&mut self, name: &str, fields: &[&str]) -> jeval::Result<(Value, usize)> {
        self.caller.attached(|py| self.copy(py, name, fields))
    }
}
