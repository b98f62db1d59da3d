//! Lets a VM that is much used set a number and run a formula without its lock, which costs more than either.
//!
//! Everything here is atomic, so threads that race on one VM may see each other's numbers, and can do no harm. Only the
//! holder of the lock adds or forgets a shortcut.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::recent::{NAMES, PROGRAMS, pack, spread};
use super::storage::storable;
use crate::engine::UNSET;
use crate::engine::interpreter::plain;
use crate::program::Program;

/// The first so many slots have shortcuts.
const SLOTS: usize = 64;
const SLOT_BITS: u32 = SLOTS.ilog2();
/// Their slots fit one word.
const MOST_VARIABLES: usize = (u64::BITS / SLOT_BITS) as usize;

pub struct Shortcuts {
    /// The bits of the number in each of the first slots, which from now on live here.
    numbers: [AtomicU64; SLOTS],
    /// The key of a name, with its slot in the lowest bits. No name has the key 0.
    names: [AtomicU64; NAMES],
    formulas: [Formula; PROGRAMS],
}

#[derive(Default)]
struct Formula {
    /// The program's id, or 0.
    id: AtomicU64,
    /// The id of its reading that runs, which is plain.
    reading: AtomicU64,
    /// The slots of its variables, the first in the lowest bits.
    slots: AtomicU64,
}

impl Shortcuts {
    /// `numbers` has those of the slots that exist.
    pub fn new(numbers: &[f64]) -> Self {
        let number = |slot: usize| AtomicU64::new(numbers.get(slot).map_or(UNSET, |number| number.to_bits()));
        Self { numbers: std::array::from_fn(number), names: Default::default(), formulas: Default::default() }
    }

    /// Where the number of a slot lives, if that is here.
    #[inline(always)]
    pub fn place(&self, slot: u32) -> Option<&AtomicU64> {
        self.numbers.get(slot as usize)
    }

    /// Sets a variable, if its name has a shortcut. Any bytes may be given: only a valid name has one.
    #[inline(always)]
    pub fn set_var(&self, name: &[u8], value: f64) -> Option<()> {
        let key = pack(name)?;
        let entry = self.names[spread(key)].load(Relaxed);
        (entry >> SLOT_BITS == key)
            .then(|| self.numbers[entry as usize % SLOTS].store(storable(value).to_bits(), Relaxed))
    }

    /// Runs a program, if it has a shortcut.
    #[inline(always)]
    pub fn run(&self, program: &Program) -> Option<f64> {
        let formula = &self.formulas[program.id as usize % PROGRAMS];
        if formula.id.load(Acquire) != program.id {
            return None;
        }
        let (reading, slots) = (formula.reading.load(Acquire), formula.slots.load(Acquire));
        // A racing thread may have given the entry to another program meanwhile, and even given it back.
        if formula.id.load(Relaxed) != program.id {
            return None;
        }
        let variable = move |index: usize| {
            let slot = (slots >> (index as u32 * SLOT_BITS)) as usize % SLOTS;
            f64::from_bits(self.numbers[slot].load(Relaxed))
        };
        Some(plain::run(program.find_reading(reading)?, variable))
    }

    /// The slot must hold numbers until [`Self::forget`].
    pub fn remember_name(&self, name: &str, slot: u32) {
        if let Some(key) = pack(name.as_bytes()).filter(|_| (slot as usize) < SLOTS) {
            self.names[spread(key)].store(key << SLOT_BITS | u64::from(slot), Relaxed);
        }
    }

    /// The same goes for these slots, which are those of the reading's variables.
    pub fn remember_formula(&self, program: &Program, reading: &Program, slots: &[u32]) {
        if slots.len() <= MOST_VARIABLES && slots.iter().all(|&slot| (slot as usize) < SLOTS) {
            let formula = &self.formulas[program.id as usize % PROGRAMS];
            formula.id.store(0, Relaxed);
            formula.reading.store(reading.id, Release);
            formula.slots.store(slots.iter().rfold(0, |packed, &slot| packed << SLOT_BITS | u64::from(slot)), Release);
            formula.id.store(program.id, Release);
        }
    }

    pub fn forget(&self) {
        let ids = self.formulas.iter().map(|formula| &formula.id);
        self.names.iter().chain(ids).for_each(|entry| entry.store(0, Relaxed));
    }
}
