//! The state that programs run against: a [`Vm`] holds variables, and a [`Calculator`] adds `ans` and a cache.
//!
//! `state` is what a VM's lock guards, `storage` says where its numbers live, and `frame` joins the two while it is locked.
//! `shortcuts` spare the commonest calls the lock.
//! `others` has its values of other kinds. `bind` ties a program to the slots, `run` runs it once and `rows` many
//! times. `table` runs it over columns of any kind, and `alone` once on numbers with no VM. `objects` runs it on the
//! host's data, without copying what the run does not reach.

mod alone;
mod bind;
mod binding;
mod calculator;
mod defaults;
mod frame;
mod names;
mod objects;
mod others;
mod recent;
mod rows;
mod run;
mod shortcuts;
mod state;
mod storage;
mod table;

use crate::error::{Error, Result, quoted};
use crate::value::Value;
pub use calculator::Calculator;
use frame::Frame;
pub(crate) use names::PRESETS;
pub use objects::{Objects, Part};
#[cfg(feature = "jvm")]
pub(crate) use objects::{Outcome, Prepared};
pub use run::Wanted;
#[cfg(feature = "jvm")]
pub(crate) use run::is_identical;
pub(crate) use state::State;
use storage::Own;
pub(crate) use storage::Storage;
pub use table::{Results, Table};

/// Variables, and the settings for runs.
///
/// It is for one thread at a time: a call that meets another may fail with [`ErrorKind::Busy`](crate::ErrorKind::Busy). It
/// is not held while a host function runs, so that may use it.
pub struct Vm<S = Own> {
    pub(crate) storage: S,
}

impl Default for Vm {
    fn default() -> Self {
        Self::new()
    }
}

impl Vm {
    /// A VM with the default variables and an unpredictable seed.
    pub fn new() -> Self {
        Self::owning(State { numbers: PRESETS.map(|(_, value)| value).into(), ..State::new() })
    }

    fn owning(state: State) -> Self {
        Self { storage: Own::new(state) }
    }

    /// An independent VM with the same variables and settings.
    pub fn try_clone(&self) -> Result<Self> {
        let frame = self.lock()?;
        let (state, numbers) = (&frame.state, (0..frame.state.slots() as u32).map(|slot| frame.get(slot)).collect());
        let (names, settings) = (state.names.clone(), state.settings.clone());
        Ok(Self::owning(State { names, numbers, others: state.others.clone(), settings, ..State::new() }))
    }
}

impl<S: Storage> Vm<S> {
    #[inline]
    pub(crate) fn lock(&self) -> Result<Frame<'_, S>> {
        Frame::lock(&self.storage)
    }

    /// Sets a variable, creating it if it is new.
    #[inline]
    pub fn set_var(&self, name: &str, value: f64) -> Result<()> {
        self.set_var_if_hot(name.as_bytes(), value).map_or_else(|| self.lock_and_set_var(name, value), Ok)
    }

    /// The short path of [`Self::set_var`]. `None` if it does not apply.
    #[inline(always)]
    pub(crate) fn set_var_if_hot(&self, name: &[u8], value: f64) -> Option<()> {
        self.storage.shortcuts()?.set_var(name, value)
    }

    fn lock_and_set_var(&self, name: &str, value: f64) -> Result<()> {
        let mut frame = self.lock()?;
        let slot = frame.set_var(name, value)?;
        if frame.state.recent.name(name).is_some()
            && let Some(shortcuts) = self.storage.make_shortcuts(&frame.state)
        {
            shortcuts.remember_name(name, slot);
        }
        Ok(())
    }

    /// Sets a variable to a value of any kind, creating it if it is new.
    pub fn set_value(&self, name: &str, value: Value) -> Result<()> {
        self.lock()?.set_value(name, value)
    }

    /// The number that a variable holds. Null is NaN, and any other kind a `type` error.
    pub fn get_var(&self, name: &str) -> Result<f64> {
        let value = self.get_value(name)?;
        value.as_number().ok_or_else(|| {
            Error::type_error(format!("a number is wanted, and {} holds {}", quoted(name), value.describe()))
                .with_help("`getValue` gives a value of any kind")
        })
    }

    /// The value of a variable.
    pub fn get_value(&self, name: &str) -> Result<Value> {
        self.get_value_and_dialect(name).map(|(value, _)| value)
    }

    /// The value of a variable, and whether decimal code gave it, so that its numbers are decimals.
    #[inline]
    pub fn get_value_and_dialect(&self, name: &str) -> Result<(Value, bool)> {
        let frame = self.lock()?;
        let slot = frame.slot_with_value(name)?;
        let is_decimal = frame.is_decimal(slot);
        Ok((frame.value_for(is_decimal, slot).unwrap_or_default(), is_decimal))
    }

    /// The value of a variable as decimal code reads it, with all the digits that the host gave.
    pub fn get_exact_value(&self, name: &str) -> Result<Value> {
        let frame = self.lock()?;
        frame.slot_with_value(name).map(|slot| frame.value_for(true, slot).unwrap_or_default())
    }

    /// Every variable that has a value, oldest first.
    pub fn variables(&self) -> Result<Vec<(String, Value)>> {
        Ok(self.lock()?.variables().map(|(name, value)| (name.to_owned(), value)).collect())
    }

    /// Sets how many steps one run, or one row, may take.
    pub fn set_step_limit(&self, steps: i64) -> Result<()> {
        let steps = u64::try_from(steps).map_err(|_| Error::argument("the step limit cannot be negative"))?;
        self.lock()?.state.settings.step_limit = steps;
        Ok(())
    }

    /// Makes `random` repeatable from here on.
    pub fn set_seed(&self, seed: i64) -> Result<()> {
        let settings = &mut self.lock()?.state.settings;
        settings.seed = seed.cast_unsigned();
        settings.is_seeded = true;
        settings.runs = 0;
        Ok(())
    }

    /// Sets the most threads that [`Self::run_all`] uses. The default is one for each core.
    pub fn set_threads(&self, threads: i64) -> Result<()> {
        if threads < 1 {
            return Err(Error::argument("at least one thread is needed"));
        }
        self.lock()?.state.settings.threads = Some(usize::try_from(threads).unwrap_or(usize::MAX));
        Ok(())
    }

    /// Sets the greatest size in bytes of a value, and of all that a run or the VM's variables hold.
    pub fn set_memory_limit(&self, bytes: i64) -> Result<()> {
        let bytes = u64::try_from(bytes).map_err(|_| Error::argument("the memory limit cannot be negative"))?;
        self.lock()?.state.settings.memory_limit = usize::try_from(bytes).unwrap_or(usize::MAX);
        Ok(())
    }

    /// The memory limit, for a host that copies its data with an [`Importer`](crate::Importer).
    pub fn memory_limit(&self) -> Result<usize> {
        Ok(self.lock()?.state.settings.memory_limit)
    }

    /// Forgets every variable, the presets and the `$` variables too, and restores `pi` and `e`.
    pub fn clear(&self) -> Result<()> {
        self.lock()?.clear()
    }
}
