//! Records: fields in order, found by hashing.

use std::hash::{BuildHasherDefault, Hash, Hasher};

use indexmap::{Equivalent, IndexMap};
use triomphe::Arc;

use super::shape::{Extent, Shape};
use super::text::keyed_hash;
use super::{Meter, Text, Value};
use crate::error::Result;

/// What a record costs when empty, and for each field beside the sizes of its name and its value.
pub(super) const RECORD_BYTES: usize = 128;
pub(super) const FIELD_BYTES: usize = 48;

/// The content of a [`Value::Record`].
#[derive(Clone)]
pub struct Record(Arc<Content>);

#[derive(Clone)]
struct Content {
    fields: IndexMap<Text, Value, BuildHasherDefault<Prehashed>>,
    name_bytes: usize,
    shape: Shape,
}

impl Record {
    /// The caller has checked the limits. Of two fields with one name, the first gives the place and the last the value.
    pub(super) fn new(fields: impl Iterator<Item = (Text, Value)>) -> Self {
        let mut content = Content { fields: fields.collect(), name_bytes: 0, shape: Shape::default() };
        for (name, value) in &content.fields {
            content.name_bytes += name.size();
            content.shape.add(Extent::of(value));
        }
        Self(Arc::new(content))
    }

    /// The number of fields.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.fields.len()
    }

    /// Whether there are no fields.
    pub fn is_empty(&self) -> bool {
        self.0.fields.is_empty()
    }

    /// The value of the field called `name`.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.fields.get(&Name(name))
    }

    /// The names and the values, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Text, &Value)> + Clone {
        self.0.fields.iter()
    }

    /// As `get`, with the hash that `name` remembers.
    #[inline]
    pub(crate) fn field(&self, name: &Text) -> Option<&Value> {
        self.0.fields.get(name)
    }

    #[inline]
    pub(super) fn place_of(&self, name: &Text) -> Option<usize> {
        self.0.fields.get_index_of(name)
    }

    #[inline]
    pub(super) fn size(&self) -> usize {
        (self.own_size() + self.0.name_bytes).saturating_add(self.0.shape.size())
    }

    #[inline]
    fn own_size(&self) -> usize {
        RECORD_BYTES + self.len() * FIELD_BYTES
    }

    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.0.shape.depth()
    }

    pub(super) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    #[inline]
    fn unshared(&mut self, meter: &mut Meter) -> Result<&mut Content> {
        if !self.0.is_unique() {
            meter.allocate(self.own_size())?;
        }
        Ok(Arc::make_mut(&mut self.0))
    }

    /// Adds a field with a new name. `outside` is the size of the rest of the value that this record is a part of.
    pub(super) fn add(&mut self, name: &Text, value: &Value, outside: usize, meter: &mut Meter) -> Result<()> {
        meter.check_size((outside + self.size() + FIELD_BYTES + name.size()).saturating_add(value.size()))?;
        meter.allocate(FIELD_BYTES)?;
        let content = self.unshared(meter)?;
        content.name_bytes += name.size();
        content.shape.add(Extent::of(value));
        content.fields.insert(name.clone(), value.clone());
        Ok(())
    }

    /// The field called `name`, if it is a number and the record has one owner.
    #[inline]
    pub(super) fn number_mut(&mut self, name: &Text) -> Option<&mut f64> {
        if let Value::Number(number) = Arc::get_mut(&mut self.0)?.fields.get_mut(name)? { Some(number) } else { None }
    }

    /// Lets `change` alter the value of the field at `place`. It has to check the limits.
    #[inline]
    pub(super) fn update(
        &mut self,
        place: usize,
        meter: &mut Meter,
        change: impl FnOnce(&mut Value, &mut Meter) -> Result<()>,
    ) -> Result<()> {
        let Content { fields, shape, .. } = self.unshared(meter)?;
        shape.track(&mut fields[place], |value| change(value, meter))
    }
}

impl PartialEq for Record {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

/// Passes on the hash that a [`Text`] has computed.
#[derive(Default)]
struct Prehashed(u64);

impl Hasher for Prehashed {
    fn write(&mut self, _: &[u8]) {
        unreachable!("a name hashes as one u64");
    }

    #[inline]
    fn write_u64(&mut self, hash: u64) {
        self.0 = hash;
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

/// Finds a field without making a [`Text`].
struct Name<'a>(&'a str);

impl Hash for Name<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(keyed_hash(self.0));
    }
}

impl Equivalent<Text> for Name<'_> {
    fn equivalent(&self, name: &Text) -> bool {
        self.0 == name.as_str()
    }
}
