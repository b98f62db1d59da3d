//! Lists.

use std::ops::{Deref, Range};

use triomphe::Arc;

use super::meter::check_depth;
use super::shape::{Extent, Shape};
use super::{Meter, Value};
use crate::error::Result;

/// What a list costs when empty, and for each element beside that element's own size.
pub(super) const LIST_BYTES: usize = 80;
pub(super) const ELEMENT_BYTES: usize = 16;

/// The content of a [`Value::List`]. It dereferences to a slice.
#[derive(Clone)]
pub struct List(Arc<Content>);

#[derive(Clone)]
struct Content {
    elements: Vec<Value>,
    shape: Shape,
}

impl List {
    /// The caller has checked the limits.
    pub(super) fn new(elements: Vec<Value>) -> Self {
        let mut shape = Shape::default();
        elements.iter().for_each(|element| shape.add(Extent::of(element)));
        Self(Arc::new(Content { elements, shape }))
    }

    /// A list of values that exist already.
    pub(super) fn of<'a>(elements: impl Iterator<Item = &'a Value> + Clone, meter: &mut Meter) -> Result<Self> {
        let (mut count, mut size) = (0, LIST_BYTES);
        for element in elements.clone() {
            check_depth(element.depth() + 1)?;
            size = size.saturating_add(ELEMENT_BYTES + element.size());
            count += 1;
        }
        meter.check_size(size)?;
        meter.allocate(LIST_BYTES + count * ELEMENT_BYTES)?;
        Ok(Self::new(elements.cloned().collect()))
    }

    #[inline]
    pub(super) fn size(&self) -> usize {
        self.own_size().saturating_add(self.0.shape.size())
    }

    /// The size without what the elements refer to, which is what a copy takes.
    #[inline]
    pub(super) fn own_size(&self) -> usize {
        LIST_BYTES + self.len() * ELEMENT_BYTES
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

    #[inline]
    pub(super) fn push(&mut self, element: &Value, meter: &mut Meter) -> Result<()> {
        check_depth(element.depth() + 1)?;
        meter.check_size(self.size().saturating_add(ELEMENT_BYTES + element.size()))?;
        meter.allocate(ELEMENT_BYTES)?;
        let content = self.unshared(meter)?;
        content.shape.add(Extent::of(element));
        content.elements.push(element.clone());
        Ok(())
    }

    /// Puts the elements of `other` in place of those in `range`. `outside` is the size of the rest of the value that
    /// this list is a part of.
    pub(super) fn splice(
        &mut self,
        range: Range<usize>,
        other: &Self,
        outside: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let moved = if range.len() == other.len() { 0 } else { self.len() - range.end };
        meter.work((range.len() + moved) * ELEMENT_BYTES)?;
        let removed: usize = self[range.clone()].iter().map(|element| ELEMENT_BYTES + element.size()).sum();
        meter.check_size((outside + self.size() - removed).saturating_add(other.size() - LIST_BYTES))?;
        meter.allocate(other.len() * ELEMENT_BYTES)?;
        let Content { elements, shape } = self.unshared(meter)?;
        other.iter().for_each(|element| shape.add(Extent::of(element)));
        elements.splice(range, other.iter().cloned()).for_each(|element| shape.remove(Extent::of(&element)));
        // Only the length counts towards the memory limit, so spare room must stay in proportion to it.
        if elements.capacity() > 4 * elements.len() {
            elements.shrink_to(2 * elements.len());
        }
        Ok(())
    }

    /// The element at `place`, if it is a number and the list has one owner. Changing it changes no size.
    #[inline]
    pub(super) fn number_mut(&mut self, place: usize) -> Option<&mut f64> {
        if let Value::Number(number) = &mut Arc::get_mut(&mut self.0)?.elements[place] { Some(number) } else { None }
    }

    /// Lets `change` alter the element at `place`. It has to check the limits.
    #[inline]
    pub(super) fn update(
        &mut self,
        place: usize,
        meter: &mut Meter,
        change: impl FnOnce(&mut Value, &mut Meter) -> Result<()>,
    ) -> Result<()> {
        let Content { elements, shape } = self.unshared(meter)?;
        shape.track(&mut elements[place], |element| change(element, meter))
    }
}

impl Deref for List {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.0.elements
    }
}

impl PartialEq for List {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}
