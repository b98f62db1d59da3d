//! Where a VM keeps the variables of recent names and programs.
//!
//! Its hash tables cost as much as a short formula does. `Frame::forget_bindings` empties this cache.

pub const NAMES: usize = 32;
pub const PROGRAMS: usize = 8;
/// With the two ids, they fill a cache line.
const MOST_VARIABLES: usize = 12;
/// So many lookups go by before the tables are allocated, which keeps a VM that is hardly used small.
const LOOKUPS_WITHOUT_TABLES: u32 = 16;

#[derive(Default)]
pub struct Recent {
    tables: Option<Box<Tables>>,
    lookups: u32,
}

/// No name or program has the key 0, so a new entry is empty.
#[derive(Default)]
struct Tables {
    names: [(u64, u32); NAMES],
    programs: [(u64, u64, [u32; MOST_VARIABLES]); PROGRAMS],
}

impl Recent {
    /// The slot of a name that holds a number.
    #[inline]
    pub fn name(&self, name: &str) -> Option<u32> {
        let key = pack(name.as_bytes())?;
        let (known, slot) = self.tables.as_ref()?.names[spread(key)];
        (known == key).then_some(slot)
    }

    pub fn remember_name(&mut self, name: &str, slot: u32) {
        if let Some(key) = pack(name.as_bytes())
            && let Some(tables) = self.tables_if_due()
        {
            tables.names[spread(key)] = (key, slot);
        }
    }

    /// The id of the reading of a program that runs, and the slots of its variables.
    #[inline]
    pub fn program(&self, id: u64) -> Option<(u64, &[u32; MOST_VARIABLES])> {
        let (known, reading, slots) = &self.tables.as_ref()?.programs[id as usize % PROGRAMS];
        (*known == id).then_some((*reading, slots))
    }

    pub fn remember_program(&mut self, id: u64, reading: u64, slots: &[u32]) {
        if slots.len() <= MOST_VARIABLES
            && let Some(tables) = self.tables_if_due()
        {
            let (known, known_reading, room) = &mut tables.programs[id as usize % PROGRAMS];
            (*known, *known_reading) = (id, reading);
            room[..slots.len()].copy_from_slice(slots);
        }
    }

    fn tables_if_due(&mut self) -> Option<&mut Tables> {
        if self.lookups < LOOKUPS_WITHOUT_TABLES {
            self.lookups += 1;
            return None;
        }
        Some(self.tables.get_or_insert_default())
    }
}

/// A name of up to seven bytes as one word, with no loop: the pieces that are read may overlap. A 1 marks its end.
#[inline(always)]
pub fn pack(name: &[u8]) -> Option<u64> {
    let length = name.len();
    let byte = |at: usize| u64::from(name[at]) << (8 * at);
    let four = |at: usize| Some(u64::from(u32::from_le_bytes(*name[at..].first_chunk()?)) << (8 * at));
    let bytes = match length {
        1 => byte(0),
        2..4 => byte(0) | byte(1) | byte(length - 1),
        4..8 => four(0)? | four(length - 4)?,
        _ => return None,
    };
    Some(1 << (8 * length) | bytes)
}

/// Fibonacci hashing, which keeps neighbouring letters apart.
#[inline]
pub fn spread(key: u64) -> usize {
    (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - NAMES.ilog2())) as usize
}
