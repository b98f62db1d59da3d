//! The caller's data as the variables of one run. Only what the run reaches is read.

use compact_str::CompactString;
use foldhash::HashMap;
use jeval::{Held, Importer, Objects, Part, Program, Value};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};
use smallvec::SmallVec;

use crate::callback;
use crate::caller::{Caller, Functions};
use crate::error::OrRaise;
use crate::import::{Fields, Object, Place, Target, not_a_value};

/// Where names are looked up: in the keywords of a call, then in its data.
pub struct Scope<'py> {
    sources: SmallVec<[Fields<'py>; 2]>,
    /// The keys that are spelled otherwise than the core spells them, by the core's spelling. Found at the first miss.
    respelled: Option<HashMap<String, String>>,
}

impl<'py> Scope<'py> {
    pub fn new(data: Option<&Bound<'py, PyAny>>, keywords: Option<&Bound<'py, PyDict>>) -> PyResult<Self> {
        let mut sources = SmallVec::new();
        if let Some(keywords) = keywords {
            sources.push(Fields::Dict(keywords.clone()));
        }
        if let Some(data) = data {
            for fields in Fields::of_data(data)?.into_iter().flatten() {
                sources.push(fields);
            }
        }
        Ok(Self { sources, respelled: None })
    }

    /// Whether the data is a mapping of another class than dict, whose entries may be costly to read.
    pub fn may_be_lazy(&self) -> bool {
        matches!(self.sources.last(), Some(Fields::Mapping(_)))
    }

    /// The entries that `program` may read. A run in this scope does not read them again.
    pub fn read_ahead(&mut self, py: Python<'py>, program: &Program) -> PyResult<Bound<'py, PyDict>> {
        let entries = PyDict::new(py);
        for name in program.names_read() {
            // Few chains of fields are keys too, so missing one is no reason to list the keys.
            let has_root = name.split_once('.').map_or(Ok(false), |(root, _)| entries.contains(root))?;
            if let Some(found) = if has_root { self.get_exactly(&name)? } else { self.get(&name)? } {
                entries.set_item(name.as_str(), found)?;
            }
        }
        self.sources.insert(0, Fields::Dict(entries.clone()));
        Ok(entries)
    }

    /// The entry of a normalized name.
    fn get(&mut self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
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

    /// Whether reading a variable would run a property.
    fn is_getter(&self, name: &str) -> PyResult<bool> {
        for source in &self.sources {
            match source {
                Fields::Attributes(_) => return source.is_getter(name),
                Fields::Dict(keywords) if self.sources.len() > 1 && keywords.contains(name)? => break,
                _ => {}
            }
        }
        Ok(false)
    }

    pub fn names(&self) -> PyResult<Vec<String>> {
        Ok(self.sources.iter().map(Fields::names).collect::<PyResult<Vec<_>>>()?.concat())
    }

    pub fn get_exactly(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.sources.iter().find_map(|source| source.get(name).transpose()).transpose()
    }

    /// Attributes are not searched, as Python has normalized their names.
    fn find_respelled(&self) -> PyResult<HashMap<String, String>> {
        let mut respelled = HashMap::default();
        for source in self.sources.iter().filter(|source| !matches!(source, Fields::Attributes(_))) {
            for key in source.keys()? {
                if let Ok(key) = key?.extract::<&str>()
                    && !key.is_ascii()
                {
                    respelled.insert(jeval::normalize_name(key).into(), key.to_owned());
                }
            }
        }
        Ok(respelled)
    }
}

/// Runs a program on the caller's data, with no VM.
pub fn run<'py>(py: Python<'py>, program: &Program, callables: &[Py<PyAny>], scope: Scope<'py>) -> PyResult<Value> {
    let caller = Caller::new(py, Functions::of(program, callables));
    let target = Target::stateless(program.is_decimal());
    let mut data = Data { caller: &caller, scope, target, variables: HashMap::default(), objects: Vec::new() };
    caller.finish(program.run_on_objects(&mut data, &mut &caller))
}

struct Data<'a, 'py> {
    caller: &'a Caller<'a, 'py>,
    scope: Scope<'py>,
    target: Target,
    /// Those that have been looked for.
    variables: HashMap<CompactString, Option<Part>>,
    /// The lists and records that the core knows by their index here, each with the name that it was found under.
    objects: Vec<(Object<'py>, CompactString)>,
}

impl Drop for Data<'_, '_> {
    /// Its objects are dropped with the GIL, also after a panic.
    fn drop(&mut self) {
        _ = self.caller.attached(|_| Ok(()));
    }
}

impl<'py> Data<'_, 'py> {
    fn find(&mut self, name: &str) -> PyResult<Option<Part>> {
        if let Some(known) = self.variables.get(name) {
            return Ok(known.clone());
        }
        let part = self.scope.get(name)?.map(|object| self.part(&object, name)).transpose()?;
        self.variables.insert(name.into(), part.clone());
        Ok(part)
    }

    fn part(&mut self, found: &Bound<'py, PyAny>, name: &str) -> PyResult<Part> {
        let (object, index) = (Object::of(found, self.target.precision)?, self.objects.len() as u32);
        let part = match object {
            Object::List(_) => Part::List(index),
            Object::Record(_) | Object::Foreign(_) => Part::Record(index),
            _ => return object.to_value(found.py(), Place::Name(name), self.target).map(Part::Value),
        };
        self.objects.push((object, name.into()));
        Ok(part)
    }

    fn fields(&self, py: Python<'py>, record: u32) -> PyResult<&Fields<'py>> {
        match &self.objects[record as usize] {
            (Object::Record(fields), _) => Ok(fields),
            (Object::Foreign(object), name) => Err(not_a_value(object, Place::Name(name))),
            _ => Err(jeval::Error::argument("this is not a record")).or_raise(py),
        }
    }

    /// The elements of a list, in a Python list or tuple. Another collection is copied to one when it is first needed.
    fn elements(&mut self, py: Python<'py>, list: u32) -> PyResult<Bound<'py, PyAny>> {
        let (Object::List(elements), _) = &mut self.objects[list as usize] else {
            return Err(jeval::Error::argument("this is not a list")).or_raise(py);
        };
        if !elements.is_exact_instance_of::<PyList>() && !elements.is_exact_instance_of::<PyTuple>() {
            // The importer only counts, so that an endless collection ends in the usual error.
            let (copy, mut counter) = (PyList::empty(py), Importer::new(self.target.memory_limit));
            counter.begin_list().or_raise(py)?;
            for element in callback::items(elements)? {
                counter.null().or_raise(py)?;
                copy.append(element?)?;
            }
            *elements = copy.into_any();
        }
        Ok(elements.clone())
    }
}

impl Objects for Data<'_, '_> {
    fn peek(&mut self, name: &str) -> jeval::Result<Option<Held>> {
        self.caller.attached(|_| {
            if !self.variables.contains_key(name) && self.scope.is_getter(name)? {
                return Ok(None);
            }
            Ok(Some(match self.find(name)? {
                None => Held::Nothing,
                Some(Part::Value(value)) if value.is_number() => Held::Number,
                Some(_) => Held::Other,
            }))
        })
    }

    fn names(&mut self) -> Vec<String> {
        self.caller.attached(|_| self.scope.names()).unwrap_or_default()
    }

    fn variable(&mut self, name: &str) -> jeval::Result<Part> {
        self.caller.attached(|_| Ok(self.find(name)?.unwrap_or(Part::Value(Value::Null))))
    }

    fn field(&mut self, record: u32, name: &str) -> jeval::Result<Option<Part>> {
        self.caller.attached(|py| self.fields(py, record)?.get(name)?.map(|found| self.part(&found, name)).transpose())
    }

    fn field_names(&mut self, record: u32) -> jeval::Result<Vec<String>> {
        self.caller.attached(|py| self.fields(py, record)?.names())
    }

    fn length(&mut self, list: u32) -> jeval::Result<usize> {
        self.caller.attached(|py| self.elements(py, list)?.len())
    }

    fn element(&mut self, list: u32, index: usize) -> jeval::Result<Part> {
        self.caller.attached(|py| {
            let (found, name) = (self.elements(py, list)?.get_item(index)?, self.objects[list as usize].1.clone());
            self.part(&found, &name)
        })
    }

    fn copy(&mut self, object: u32, memory_limit: usize) -> jeval::Result<Value> {
        self.caller.attached(|py| {
            // Python may have given an iterator, which can be read only once.
            if let (Object::List(_), _) = self.objects[object as usize] {
                self.elements(py, object)?;
            }
            let (object, name) = &self.objects[object as usize];
            object.to_value(py, Place::Name(name), Target { memory_limit, ..self.target })
        })
    }
}
