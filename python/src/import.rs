//! Python's objects as values. The commonest classes are told apart here, and the rest by `Peval._values`.

use std::fmt;

use jeval::{Error, Importer, Value};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};

use crate::callback::{self, Imported, call};
use crate::error::{OrRaise, exception};
use crate::number::{self, Precision};

static CLASSIFY: Imported = Imported::new("Peval._values", "classify");
static CLASSIFY_DATA: Imported = Imported::new("Peval._values", "classify_data");
static ENTRY: Imported = Imported::new("Peval._values", "entry");
static ENTRIES: Imported = Imported::new("Peval._values", "entries");
static ATTRIBUTE: Imported = Imported::new("Peval._values", "attribute");
static IS_GETTER: Imported = Imported::new("Peval._values", "is_getter");
static ATTRIBUTES: Imported = Imported::new("Peval._values", "attributes");
static ATTRIBUTE_NAMES: Imported = Imported::new("Peval._values", "attribute_names");

/// How often an array of no dimensions may hold another. One can hold itself.
const MOST_WRAPPERS: usize = 8;

/// What an error calls the object that it is about.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    /// A variable, a field or a column.
    Name(&'a str),
    HostResult,
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(f, "`{name}`"),
            Self::HostResult => f.write_str("the result of a host function"),
        }
    }
}

/// An object whose kind is known, and whose parts have not been read.
#[derive(Clone)]
pub enum Object<'py> {
    Null,
    Number(Value),
    Text(Bound<'py, PyString>),
    /// Anything that iterates.
    List(Bound<'py, PyAny>),
    Record(Fields<'py>),
    /// It is no value, and reading it is an error.
    Foreign(Bound<'py, PyAny>),
}

/// Something with named parts.
#[derive(Clone)]
pub enum Fields<'py> {
    Dict(Bound<'py, PyDict>),
    Mapping(Bound<'py, PyAny>),
    Attributes(Bound<'py, PyAny>),
}

/// What an import must know of the code that will read the value.
#[derive(Clone, Copy)]
pub struct Target {
    pub memory_limit: usize,
    pub precision: Precision,
}

impl Target {
    /// For a run with no VM.
    pub fn stateless(is_decimal: bool) -> Self {
        Self { memory_limit: jeval::DEFAULT_MEMORY, precision: Precision::of(is_decimal) }
    }
}

impl<'py> Object<'py> {
    pub fn of(object: &Bound<'py, PyAny>, precision: Precision) -> PyResult<Self> {
        let mut object = object.clone();
        for _ in 0..MOST_WRAPPERS {
            if let Some(known) = Self::of_common_class(&object, precision)? {
                return Ok(known);
            }
            let (kind, content): (Bound<'_, PyString>, Bound<'_, PyAny>) =
                call(CLASSIFY.get(object.py())?, (&object,))?.extract()?;
            return Ok(match kind.to_str()? {
                "wrapped" => {
                    object = content;
                    continue;
                }
                "null" => Self::Null,
                "number" => Self::Number(number::value(&content, precision)?),
                "text" => Self::Text(content.cast_into()?),
                "list" => Self::List(content),
                "mapping" => Self::Record(Fields::Mapping(content)),
                "object" => Self::Record(Fields::Attributes(content)),
                _ => Self::Foreign(content),
            });
        }
        Ok(Self::Foreign(object))
    }

    fn of_common_class(object: &Bound<'py, PyAny>, precision: Precision) -> PyResult<Option<Self>> {
        Ok(Some(if let Ok(text) = object.cast_exact::<PyString>() {
            Self::Text(text.clone())
        } else if let Some(number) = number::scalar(object, precision)? {
            Self::Number(number)
        } else if object.is_none() {
            Self::Null
        } else if object.is_exact_instance_of::<PyList>() || object.is_exact_instance_of::<PyTuple>() {
            Self::List(object.clone())
        } else if let Ok(dict) = object.cast_exact::<PyDict>() {
            Self::Record(Fields::Dict(dict.clone()))
        } else {
            return Ok(None);
        }))
    }

    /// Copies all of it.
    pub fn to_value(&self, py: Python<'py>, place: Place<'_>, target: Target) -> PyResult<Value> {
        match self {
            Self::Null => Ok(Value::Null),
            Self::Number(number) => Ok(number.clone()),
            _ => {
                let mut importer = Importer::new(target.memory_limit);
                self.add_to(py, &mut importer, place, target.precision)?;
                importer.finish().or_raise(py)
            }
        }
    }

    /// The importer's limit on depth bounds the recursion.
    fn add_to(&self, py: Python<'py>, importer: &mut Importer, place: Place<'_>, precision: Precision) -> PyResult<()> {
        match self {
            Self::Null => importer.null(),
            Self::Number(number) => importer.value(number.clone()),
            Self::Text(text) => importer.text(well_formed(text, place)?),
            Self::List(elements) => {
                importer.begin_list().or_raise(py)?;
                for element in callback::items(elements)? {
                    Self::of(&element?, precision)?.add_to(py, importer, place, precision)?;
                }
                importer.end_list()
            }
            Self::Record(fields) => {
                importer.begin_record().or_raise(py)?;
                fields.for_each(|name, value| {
                    let name = well_formed(name.cast().map_err(|_| key_is_not_text(name, place))?, place)?;
                    importer.field(name).or_raise(py)?;
                    Self::of(value, precision)?.add_to(py, importer, Place::Name(name), precision)
                })?;
                importer.end_record()
            }
            Self::Foreign(object) => return Err(not_a_value(object, place)),
        }
        .or_raise(py)
    }
}

/// Copies all of an object.
pub fn value(object: &Bound<'_, PyAny>, place: Place<'_>, target: Target) -> PyResult<Value> {
    Object::of(object, target.precision)?.to_value(object.py(), place, target)
}

impl<'py> Fields<'py> {
    /// The entries and the attributes of the object that holds a formula's variables. It has one or both.
    pub fn of_data(data: &Bound<'py, PyAny>) -> PyResult<[Option<Self>; 2]> {
        if let Ok(dict) = data.cast_exact::<PyDict>() {
            return Ok([Some(Self::Dict(dict.clone())), None]);
        }
        let (mapping, object): (Option<Bound<'_, PyAny>>, Option<Bound<'_, PyAny>>) =
            call(CLASSIFY_DATA.get(data.py())?, (data,))?.extract()?;
        let entries = mapping.map(|mapping| match mapping.cast_exact::<PyDict>() {
            Ok(dict) => Self::Dict(dict.clone()),
            Err(_) => Self::Mapping(mapping),
        });
        Ok([entries, object.map(Self::Attributes)])
    }

    /// Reads one part, and no other.
    pub fn get(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (reader, owner) = match self {
            Self::Dict(dict) => return dict.get_item(name),
            Self::Mapping(mapping) => (&ENTRY, mapping),
            Self::Attributes(object) => (&ATTRIBUTE, object),
        };
        Ok(call(reader.get(owner.py())?, (owner, name))?.cast::<PyTuple>()?.iter().next())
    }

    /// Whether reading a part would run a property.
    pub fn is_getter(&self, name: &str) -> PyResult<bool> {
        let Self::Attributes(object) = self else { return Ok(false) };
        call(IS_GETTER.get(object.py())?, (object, name))?.extract()
    }

    /// The names that are texts. No part is read.
    pub fn names(&self) -> PyResult<Vec<String>> {
        self.keys()?.filter_map(|key| key.map(|key| key.extract().ok()).transpose()).collect()
    }

    pub fn keys(&self) -> PyResult<impl Iterator<Item = PyResult<Bound<'py, PyAny>>> + use<'py>> {
        callback::items(&match self {
            Self::Dict(dict) => dict.keys().into_any(),
            Self::Mapping(mapping) => mapping.clone(),
            Self::Attributes(object) => call(ATTRIBUTE_NAMES.get(object.py())?, (object,))?,
        })
    }

    fn for_each(&self, mut visit: impl FnMut(&Bound<'py, PyAny>, &Bound<'py, PyAny>) -> PyResult<()>) -> PyResult<()> {
        let (reader, owner) = match self {
            // A copy, as reading a part can run code that changes the dict.
            Self::Dict(dict) => return dict.copy()?.iter().try_for_each(|(name, value)| visit(&name, &value)),
            Self::Mapping(mapping) => (&ENTRIES, mapping),
            Self::Attributes(object) => (&ATTRIBUTES, object),
        };
        callback::items(&call(reader.get(owner.py())?, (owner,))?)?.try_for_each(|pair| {
            let (name, value) = pair?.extract()?;
            visit(&name, &value)
        })
    }
}

pub fn well_formed<'a>(text: &'a Bound<'_, PyString>, place: Place<'_>) -> PyResult<&'a str> {
    text.to_str().map_err(|_| {
        let message = format!("a text in {place} has a lone surrogate, which is no character");
        exception(text.py(), &Error::value_error(message))
    })
}

fn class_name(object: &Bound<'_, PyAny>) -> String {
    object.get_type().name().map(|name| name.to_string()).unwrap_or_default()
}

#[cold]
pub fn not_a_value(object: &Bound<'_, PyAny>, place: Place<'_>) -> PyErr {
    PyTypeError::new_err(format!(
        "{place} holds an object of class {}, which is not a number, a text, a list, a record or None",
        class_name(object)
    ))
}

#[cold]
fn key_is_not_text(key: &Bound<'_, PyAny>, place: Place<'_>) -> PyErr {
    PyTypeError::new_err(format!("the keys of {place} must be strings, not {}", class_name(key)))
}
