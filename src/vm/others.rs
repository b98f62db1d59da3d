//! What a VM holds beside its numbers: texts, lists, records and null, and its `$` variables.
//!
//! The slot of such a variable holds [`UNSET`](crate::engine::UNSET). A number that a kernel writes there hides the value.
//! A number with more digits than a double has its nearest double in the slot, and is kept here too.

use std::sync::Arc;

use crate::engine::dollars::Dollars;
use crate::footprint::Counted;
use crate::value::Value;

#[derive(Clone, Default)]
pub struct Others {
    /// By slot, as far as any has a note.
    notes: Vec<Note>,
    pub dollars: Option<Arc<Dollars>>,
    /// The size of the values in `notes`.
    size: usize,
    counted: Counted,
}

#[derive(Clone, Default)]
pub struct Note {
    value: Option<Value>,
    exact: Option<Exact>,
    /// Whether anything has ever been held here for it. No cache then relies on its kind, so a variable that
    /// alternates does not empty them each time.
    pub is_mixed: bool,
    /// Whether it is named like a function, and only runs in the full reading have set it.
    pub is_from_full_runs: bool,
}

/// What decimal code reads, if such code set it, or if it differs from the value in doubles.
#[derive(Clone)]
pub struct Exact {
    pub value: Value,
    /// Whether decimal code set it.
    pub is_decimal: bool,
    /// What the slot was given with it. A kernel that has written another number since hides this too.
    pub slot_bits: u64,
}

impl Others {
    #[inline]
    pub fn note(&self, slot: u32) -> Option<&Note> {
        self.notes.get(slot as usize)
    }

    pub fn note_mut(&mut self, slot: u32) -> &mut Note {
        if self.notes.len() <= slot as usize {
            self.notes.resize(slot as usize + 1, Note::default());
        }
        &mut self.notes[slot as usize]
    }

    #[inline]
    pub fn value(&self, slot: u32) -> Option<&Value> {
        self.note(slot)?.value.as_ref()
    }

    pub fn exact(&self, slot: u32) -> Option<&Exact> {
        self.note(slot)?.exact.as_ref()
    }

    /// Whether anything is held here for a slot.
    #[inline]
    pub fn has(&self, slot: u32) -> bool {
        self.note(slot).is_some_and(|note| note.value.is_some() || note.exact.is_some())
    }

    /// The size of a slot's value. The one in doubles is never larger than the exact one, and is not counted beside it.
    pub fn size_of(&self, slot: u32) -> usize {
        self.exact(slot).map(|exact| &exact.value).or(self.value(slot)).map_or(0, Value::size)
    }

    pub fn replace(&mut self, slot: u32, value: Option<Value>, exact: Option<Exact>) {
        self.size -= self.size_of(slot);
        let note = self.note_mut(slot);
        (note.value, note.exact) = (value, exact);
        self.size += self.size_of(slot);
    }

    /// The size of the variables, without the `$` ones.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn slots(&self) -> std::ops::Range<u32> {
        0..self.notes.len() as u32
    }

    /// Tells the host's garbage collector how much is held here.
    pub fn count(&mut self) {
        self.counted = Counted::new(self.size + self.dollars.as_deref().map_or(0, Dollars::size));
    }
}
