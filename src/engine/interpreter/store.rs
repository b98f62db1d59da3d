//! What a run on values keeps beside its cells, and the count of its memory.

use foldhash::HashSet;
use smallvec::SmallVec;

use super::Machine;
use crate::engine::Host;
use crate::engine::dollars::RunDollars;
use crate::error::{Error, Result};
use crate::limits;
use crate::value::{Meter, Value};

/// Near the limit, the memory is counted again only after this part of it has been allocated anew.
const RECOUNT_FRACTION: usize = 16;

#[derive(Clone)]
pub struct Store {
    pub memory_limit: usize,
    /// By variable: how many fields of its chain its value has behind it already. Any that is not listed has all.
    pub fields_read: SmallVec<[u8; 16]>,
    pub dollars: RunDollars,
    /// The errors whose `finally` blocks are running, each with the index of its pending cell.
    pub(super) pending: Vec<(usize, Error)>,
    /// How many more bytes may be allocated before the memory is counted.
    room: usize,
}

impl Default for Store {
    fn default() -> Self {
        Self::new(limits::DEFAULT_MEMORY, RunDollars::default())
    }
}

impl Store {
    pub fn new(memory_limit: usize, dollars: RunDollars) -> Self {
        Self {
            memory_limit,
            fields_read: SmallVec::new(),
            dollars,
            pending: Vec::new(),
            room: memory_limit / RECOUNT_FRACTION,
        }
    }

    pub fn fields_read(&self, variable: u32) -> usize {
        self.fields_read.get(variable as usize).map_or(usize::MAX, |&count| count.into())
    }
}

impl Machine<'_, Value> {
    #[inline(always)]
    pub(super) fn meter(&self) -> Meter {
        let steps_left = self.budget.limit.saturating_sub(self.budget.taken);
        Meter { is_decimal: self.program.is_decimal, ..Meter::new(self.store.memory_limit, steps_left) }
    }

    /// Takes the steps and the memory that an operation has used.
    pub(super) fn pay(&mut self, meter: &Meter, host: &mut dyn Host) -> Result<()> {
        self.budget.spend(meter.steps, host)?;
        match self.store.room.checked_sub(meter.allocated) {
            Some(room) => self.store.room = room,
            None => self.count_memory(host)?,
        }
        Ok(())
    }

    /// Nothing tracks what is freed, so this adds up what is still held. A value in several places counts once.
    #[cold]
    fn count_memory(&mut self, host: &mut dyn Host) -> Result<()> {
        let mut seen = HashSet::default();
        let values = self.cells.iter().chain(&self.variables).chain(self.store.dollars.values());
        let distinct = values.filter(|value| value.address().is_some_and(|address| seen.insert(address)));
        let messages = self.store.pending.iter().map(|(_, error)| error.message().len());
        let held =
            distinct.map(Value::size).chain(messages).fold(self.store.dollars.size_of_names(), usize::saturating_add);
        let limit = self.store.memory_limit;
        if held > limit {
            return Err(limits::too_much_memory(limit));
        }
        self.store.room = (limit - held).max(limit / RECOUNT_FRACTION);
        let places = (self.cells.len() + self.variables.len()) as u64 / u64::from(limits::COMMANDS_PER_STEP);
        self.budget.spend(places + self.store.dollars.count() as u64, host)
    }
}
