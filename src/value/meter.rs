//! What operations pay with: memory, and steps in proportion to their work.

use super::{Text, Value, decimal};
use crate::error::Result;
use crate::limits;

/// The limits that operations work under, and what they have used. They only ever add to `steps` and `allocated`.
#[derive(Clone, Copy, Debug)]
pub struct Meter {
    /// The greatest size of one value.
    pub memory_limit: usize,
    /// An operation fails, before it does the work, if that would take `steps` past this.
    pub steps_left: u64,
    pub steps: u64,
    /// Bytes that were newly allocated, whether or not they are still held.
    pub allocated: usize,
    /// Whether the operations are those of decimal code.
    pub is_decimal: bool,
}

impl Default for Meter {
    fn default() -> Self {
        Self::new(limits::DEFAULT_MEMORY, limits::DEFAULT_STEPS)
    }
}

impl Meter {
    #[inline]
    pub fn new(memory_limit: usize, steps_left: u64) -> Self {
        Self { memory_limit, steps_left, steps: 0, allocated: 0, is_decimal: false }
    }

    /// A part of a value, which may have come from the host, as this code takes it.
    #[inline]
    pub fn admit(&self, part: Value) -> Result<Value> {
        if self.is_decimal { decimal::entering(part) } else { Ok(part) }
    }

    /// As [`Self::admit`], for every number inside a value too. The caller has paid for reading all of it.
    pub fn admit_whole(&self, value: &Value) -> Result<Value> {
        match value {
            Value::List(list) if self.is_decimal => {
                Value::list(list.iter().map(|element| self.admit_whole(element)).collect::<Result<_>>()?)
            }
            Value::Record(record) if self.is_decimal => {
                let fields = record.iter().map(|(name, field)| Ok((name.clone(), self.admit_whole(field)?)));
                Value::record(fields.collect::<Result<Vec<_>>>()?)
            }
            _ => self.admit(value.clone()),
        }
    }

    #[inline]
    pub fn take_steps(&mut self, steps: u64) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > self.steps_left { Err(limits::too_much_work()) } else { Ok(()) }
    }

    /// Pays for reading or copying `bytes`.
    #[inline]
    pub fn work(&mut self, bytes: usize) -> Result<()> {
        if bytes < limits::BYTES_PER_STEP { Ok(()) } else { self.take_steps((bytes / limits::BYTES_PER_STEP) as u64) }
    }

    /// Fails unless a value may have this size.
    #[inline]
    pub fn check_size(&self, size: usize) -> Result<()> {
        // Sums of sizes saturate, and no allocation is larger than this.
        let limit = self.memory_limit.min(isize::MAX as usize / 2);
        if size > limit { Err(limits::too_much_memory(self.memory_limit)) } else { Ok(()) }
    }

    /// Pays for `bytes` of new memory, and for filling them.
    #[inline]
    pub fn allocate(&mut self, bytes: usize) -> Result<()> {
        self.check_size(bytes)?;
        self.work(bytes)?;
        self.allocated = self.allocated.saturating_add(bytes);
        Ok(())
    }

    /// Pays for a new text of `length` bytes.
    #[inline]
    pub fn allocate_text(&mut self, length: usize) -> Result<()> {
        self.allocate(Text::size_for(length))
    }
}

#[inline]
pub(super) fn check_depth(depth: usize) -> Result<()> {
    if depth > limits::VALUE_DEPTH { Err(limits::value_too_deep()) } else { Ok(()) }
}
