//! The `$` variables: values named by numbers and texts.

use std::collections::HashMap;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::value::{Decimal, Meter, Text, Value};

/// What an entry of the table costs beside its name and its value.
const ENTRY_BYTES: usize = 64;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Number(u64),
    Decimal(Decimal),
    Text(Text),
}

/// Those of a VM. Scripts choose the names, so the table has the standard library's hasher, which they cannot predict.
#[derive(Clone, Default)]
pub struct Dollars {
    table: HashMap<Key, Value>,
    size: usize,
    /// Whether decimal code has set any, which other code must then convert.
    has_decimals: bool,
}

/// Those of a run: what it has set, over what the VM had when it started.
#[derive(Clone, Default)]
pub struct RunDollars {
    before: Option<Arc<Dollars>>,
    set: Option<Box<Dollars>>,
}

impl Key {
    fn of(name: &Value, meter: &mut Meter) -> Result<Self> {
        match name {
            Value::Number(number) if number.is_nan() => Err(Error::value_error("NaN cannot name a `$` variable")),
            // Adding zero makes one name of 0 and -0.
            Value::Number(number) => Ok(Self::Number((number + 0.0).to_bits())),
            Value::Decimal(long) => Ok(Self::Decimal(**long)),
            Value::Text(text) => meter.work(text.len()).map(|()| Self::Text(text.clone())),
            _ => Err(Error::type_error(format!(
                "a `$` variable is named by a number or a text, not {}",
                name.kind_name()
            ))),
        }
    }

    fn size_with(&self, value: &Value) -> usize {
        ENTRY_BYTES + value.size() + if let Self::Text(text) = self { text.len() } else { 0 }
    }
}

impl Dollars {
    /// The bytes that count against the memory limit.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Its size if it took in `changes`.
    pub fn size_with(&self, changes: &Self) -> usize {
        let replaced = changes.table.keys().filter_map(|key| Some(key.size_with(self.table.get(key)?)));
        (self.size - replaced.sum::<usize>()).saturating_add(changes.size)
    }

    pub fn take_in(&mut self, changes: Self) {
        self.has_decimals |= changes.has_decimals;
        changes.table.into_iter().for_each(|(key, value)| self.insert(key, value));
    }

    fn insert(&mut self, key: Key, value: Value) {
        self.size -= self.table.get(&key).map_or(0, |old| key.size_with(old));
        self.size += key.size_with(&value);
        self.table.insert(key, value);
    }
}

impl RunDollars {
    pub fn new(before: Option<Arc<Dollars>>) -> Self {
        Self { before, set: None }
    }

    /// One that has never been set is its own name.
    pub fn get(&self, name: &Value, meter: &mut Meter) -> Result<Value> {
        let key = Key::of(name, meter)?;
        let mut tables = self.set.as_deref().into_iter().chain(self.before.as_deref());
        let value = tables.find_map(|dollars| dollars.table.get(&key)).unwrap_or(name).clone();
        if !meter.is_decimal && self.before.as_ref().is_some_and(|dollars| dollars.has_decimals) {
            meter.allocate(value.size())?;
            return Ok(value.into_doubles());
        }
        meter.admit(value)
    }

    pub fn set(&mut self, name: &Value, value: &Value, meter: &mut Meter) -> Result<()> {
        let key = Key::of(name, meter)?;
        // The value was paid for when it was made.
        meter.allocated += key.size_with(&Value::Null);
        let set = self.set.get_or_insert_default();
        set.has_decimals |= meter.is_decimal;
        set.insert(key, value.clone());
        Ok(())
    }

    /// The values of those that the run has set.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.set.iter().flat_map(|set| set.table.values())
    }

    /// How many the run has set.
    pub fn count(&self) -> usize {
        self.set.as_deref().map_or(0, |set| set.table.len())
    }

    /// The size of those that the run has set, without their values.
    pub fn size_of_names(&self) -> usize {
        self.set.as_deref().map_or(0, Dollars::size) - self.values().map(Value::size).sum::<usize>()
    }

    /// What the run has set.
    pub fn into_changes(self) -> Option<Dollars> {
        self.set.map(|set| *set)
    }
}
