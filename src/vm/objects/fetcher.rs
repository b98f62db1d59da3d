//! Answers the requests of a run for the host's data.
//!
//! In a cell, a list or a record of the host's is a stand-in: a list of one number, which is its place in `objects`. The
//! analysis in `program::fetching` lets a stand-in reach only the instructions that come here, and tests for null.

use compact_str::CompactString;
use foldhash::HashMap;

use super::{Names, Part};
use crate::compile::choice::Root;
use crate::engine::{Fetching, Host};
use crate::error::Result;
use crate::limits;
use crate::program::instruction::Request;
use crate::value::{Arguments, Meter, Operation, Text, Value, functions, operators};

/// What a stand-in counts against the memory limit.
const OBJECT_BYTES: usize = 64;
/// Asking the host takes about as long as this many steps.
const STEPS_PER_REQUEST: u64 = 4;

/// A list or a record of the host's.
struct Object {
    stand_in: Value,
    /// The host's number for it.
    id: u32,
    is_list: bool,
    length: Option<usize>,
    copy: Option<Value>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Field(CompactString),
    Element(usize),
}

pub struct Fetcher<'a, 'h> {
    names: Names<'a>,
    /// By variable: where its value is kept, and the value once it has been read.
    variables: Vec<(Option<Root>, Option<Value>)>,
    objects: Vec<Object>,
    /// The parts of objects that are objects too. Without this, a loop would make a new stand-in in each round.
    inner: HashMap<(usize, Key), usize>,
    memory_limit: usize,
    is_decimal: bool,
    /// The bytes of the stand-ins and the copies.
    held: usize,
    host: &'h mut dyn Host,
}

impl<'a, 'h> Fetcher<'a, 'h> {
    pub fn new(
        names: Names<'a>,
        roots: Vec<Option<Root>>,
        memory_limit: usize,
        is_decimal: bool,
        host: &'h mut dyn Host,
    ) -> Self {
        let variables = roots.into_iter().map(|root| (root, None)).collect();
        Self {
            names,
            variables,
            objects: Vec::new(),
            inner: HashMap::default(),
            memory_limit,
            is_decimal,
            held: 0,
            host,
        }
    }

    /// A copy of a variable, if it has a value.
    pub fn whole_variable(&mut self, variable: u32) -> Result<Option<Value>> {
        self.variable(variable)?.map(|(value, _)| self.whole(value)).transpose()
    }

    /// The value that holds a variable, and how many fields of its chain lead to that.
    fn variable(&mut self, variable: u32) -> Result<Option<(Value, usize)>> {
        let (Some(root), known) = &self.variables[variable as usize] else { return Ok(None) };
        let fields_read = root.fields;
        if let Some(value) = known {
            return Ok(Some((value.clone(), fields_read)));
        }
        let part = self.names.read(&root.name)?;
        let value = self.admit(part)?;
        self.variables[variable as usize].1 = Some(value.clone());
        Ok(Some((value, fields_read)))
    }

    fn admit(&mut self, part: Part) -> Result<Value> {
        let (id, is_list) = match part {
            Part::Value(value) => return Ok(value.for_code(self.is_decimal)),
            Part::List(id) => (id, true),
            Part::Record(id) => (id, false),
        };
        self.hold(OBJECT_BYTES)?;
        let stand_in = Value::list(vec![(self.objects.len() as f64).into()])?;
        self.objects.push(Object { stand_in: stand_in.clone(), id, is_list, length: None, copy: None });
        Ok(stand_in)
    }

    fn hold(&mut self, bytes: usize) -> Result<()> {
        self.held = self.held.saturating_add(bytes);
        if self.held > self.memory_limit { Err(limits::too_much_memory(self.memory_limit)) } else { Ok(()) }
    }

    /// The object that a value stands in for. A script's own list of one number has another address.
    fn object(&self, value: &Value) -> Option<usize> {
        let &[Value::Number(place)] = value.as_list()? else { return None };
        let object = self.objects.get(place as usize)?;
        (object.stand_in.address() == value.address()).then_some(place as usize)
    }

    fn whole(&mut self, value: Value) -> Result<Value> {
        let Some(object) = self.object(&value) else { return Ok(value) };
        if let Some(copy) = &self.objects[object].copy {
            return Ok(copy.clone());
        }
        let copy = self.names.objects.copy(self.objects[object].id, self.memory_limit)?;
        let copy = copy.for_code(self.is_decimal);
        self.hold(copy.size())?;
        Ok(self.objects[object].copy.insert(copy).clone())
    }

    fn length(&mut self, list: usize) -> Result<usize> {
        let object = &mut self.objects[list];
        match object.length {
            Some(length) => Ok(length),
            None => Ok(*object.length.insert(self.names.objects.length(object.id)?)),
        }
    }

    /// A record with the same names as an object, and null in each field.
    fn outline(&mut self, record: usize, meter: &mut Meter) -> Result<Value> {
        let names = self.names.objects.field_names(self.objects[record].id)?;
        let outline = Value::record(names.into_iter().map(|name| (Text::from(name), Value::Null)))?;
        meter.allocate(outline.size())?;
        Ok(outline)
    }

    fn index(&mut self, whole: &Value, key: &Value, is_optional: bool, meter: &mut Meter) -> Result<Value> {
        let index = if is_optional { operators::index_or_null } else { operators::index };
        let Some(object) = self.object(whole) else { return index(whole, key, meter) };
        let is_list = self.objects[object].is_list;
        let found = match *key {
            Value::Text(ref name) if !is_list => self.part(object, Key::Field(name.as_str().into()), meter)?,
            Value::Number(number) if is_list => {
                let length = self.length(object)?;
                match operators::place(number, length)? {
                    Some(place) => self.part(object, Key::Element(place), meter)?,
                    None if is_optional => None,
                    None => return Err(operators::outside("list", key, length)),
                }
            }
            _ if is_list => return index(&self.whole(whole.clone())?, key, meter),
            _ => return index(&self.outline(object, meter)?, key, meter),
        };
        match found {
            Some(part) => Ok(part),
            None if is_optional => Ok(Value::Null),
            None => index(&self.outline(object, meter)?, key, meter),
        }
    }

    fn part(&mut self, object: usize, key: Key, meter: &mut Meter) -> Result<Option<Value>> {
        let (id, key) = (self.objects[object].id, (object, key));
        if let Some(&inner) = self.inner.get(&key) {
            return Ok(Some(self.objects[inner].stand_in.clone()));
        }
        meter.take_steps(STEPS_PER_REQUEST)?;
        let part = match key.1 {
            Key::Field(ref name) => self.names.objects.field(id, name)?,
            Key::Element(place) => Some(self.names.objects.element(id, place)?),
        };
        match &part {
            Some(Part::Value(value)) => meter.allocate(value.size())?,
            Some(_) => _ = self.inner.insert(key, self.objects.len()),
            None => {}
        }
        part.map(|part| self.admit(part)).transpose()
    }

    fn operate(&mut self, operation: &Operation, arguments: Arguments<'_>, meter: &mut Meter) -> Result<Value> {
        let whole = arguments.get(0);
        let Some(object) = self.object(whole) else { return (operation.call)(arguments, meter) };
        if arguments.len() == 2 {
            self.index(whole, arguments.get(1), *operation == operators::INDEX_OR_NULL, meter)
        } else if !self.objects[object].is_list {
            operation.apply(&[self.outline(object, meter)?], meter)
        } else if *operation == functions::LEN {
            let Object { id, length, .. } = self.objects[object];
            Ok((length.map_or_else(|| self.names.objects.count(id), Ok)? as f64).into())
        } else {
            // A list is its own elements. Their number is fixed now, as the loop will ask for each.
            self.length(object)?;
            Ok(whole.clone())
        }
    }
}

impl Host for Fetcher<'_, '_> {
    fn fetch(&mut self, Fetching { fetch, cells, meter }: Fetching<'_>) -> Result<Value> {
        let value = match fetch.request {
            Request::Part { operation, ref arguments } => {
                self.operate(operation, Arguments { cells, positions: arguments }, meter)?
            }
            Request::Variable { variable, ref fields, is_optional } => {
                let (mut value, fields_read) = self.variable(variable)?.unwrap_or((Value::Null, fields.len()));
                for field in &fields[fields_read.min(fields.len())..] {
                    value = self.index(&value, field, is_optional, meter)?;
                }
                value
            }
        };
        meter.admit(if fetch.is_whole { self.whole(value)? } else { value })
    }

    fn call(&mut self, function: usize, arguments: &[f64]) -> Result<f64> {
        self.host.call(function, arguments)
    }

    fn call_values(&mut self, function: usize, arguments: &[Value], memory_limit: usize) -> Result<Value> {
        self.host.call_values(function, arguments, memory_limit)
    }

    fn print(&mut self, line: &str) -> Result<()> {
        self.host.print(line)
    }

    fn decimal_sign(&self) -> &str {
        self.host.decimal_sign()
    }

    fn input(&mut self, memory_limit: usize) -> Result<Option<String>> {
        self.host.input(memory_limit)
    }

    fn is_interrupted(&mut self) -> bool {
        self.host.is_interrupted()
    }
}
