//! The names of a VM's variables. A name's position is its slot, which it keeps for good.

use compact_str::CompactString;
use indexmap::IndexSet;

use crate::program::CONSTANTS;

/// The variables that a new VM has, in the first slots.
pub const PRESETS: [(&str, f64); 12] = [
    CONSTANTS[0],
    CONSTANTS[1],
    ("ans", 0.0),
    ("A", 0.0),
    ("B", 1.0),
    ("C", 2.0),
    ("D", 3.0),
    ("E", 4.0),
    ("F", 5.0),
    ("M", 6.0),
    ("X", 0.0),
    ("Y", 1.0),
];

/// How many of the presets are the constants.
pub const CONSTANT_PRESETS: usize = CONSTANTS.len();
/// The slot of `ans`.
pub const ANS: u32 = 2;

/// Only the names after the presets are stored, so a new VM allocates none.
#[derive(Clone, Default)]
pub struct Names(IndexSet<CompactString, foldhash::fast::RandomState>);

impl Names {
    pub fn len(&self) -> usize {
        PRESETS.len() + self.0.len()
    }

    /// The slot of a normalized name.
    #[inline]
    pub fn find(&self, name: &str) -> Option<u32> {
        let slot = match self.0.get_index_of(name) {
            Some(index) => PRESETS.len() + index,
            None => PRESETS.iter().position(|&(preset, _)| preset == name)?,
        };
        Some(slot as u32)
    }

    /// Gives the next slot to a normalized name that has none.
    pub fn add(&mut self, name: &str) -> u32 {
        let (index, _) = self.0.insert_full(name.into());
        (PRESETS.len() + index) as u32
    }

    /// Each name, in the order of the slots.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        PRESETS.iter().map(|&(name, _)| name).chain(self.0.iter().map(CompactString::as_str))
    }
}
