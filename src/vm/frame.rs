//! A VM's variables while it is locked: reading and setting them, and binding a program to their slots.

use try_lock::Locked;

use super::state::{Bindings, Slots, State};
use super::storage::Storage;
use crate::engine::UNSET;
use crate::error::{Error, Result, Span, quoted};
use crate::program::Program;
use crate::syntax::{self, characters, unknown};

pub struct Frame<'a, S> {
    pub state: Locked<'a, State>,
    storage: &'a S,
}

impl<'a, S: Storage> Frame<'a, S> {
    #[inline]
    pub fn lock(storage: &'a S) -> Result<Self> {
        let mut state = State::lock(storage.state())?;
        storage.catch_up(&mut state)?;
        Ok(Self { state, storage })
    }

    /// What a slot holds, which is [`UNSET`] if its variable has no value.
    #[inline]
    pub fn get(&self, slot: u32) -> f64 {
        self.storage.get(&self.state, slot)
    }

    /// Gives a slot a value. A NaN that happens to have the bits of [`UNSET`] becomes an ordinary one.
    #[inline]
    pub fn set(&mut self, slot: u32, value: f64) {
        let value = if value.to_bits() == UNSET { f64::NAN } else { value };
        self.storage.set(&mut self.state, slot, value);
    }

    /// The slot of a normalized name that has a value.
    #[inline]
    pub fn find_set(&self, name: &str) -> Option<u32> {
        self.state.names.find(name).filter(|&slot| self.get(slot).to_bits() != UNSET)
    }

    /// The slot of a normalized name, made without a value if it is new.
    fn slot(&mut self, name: &str) -> Result<u32> {
        if let Some(slot) = self.state.names.find(name) {
            return Ok(slot);
        }
        let slots = self.state.slots() + 1;
        self.storage.reserve(&mut self.state, slots)?;
        let slot = self.state.names.add(name);
        self.storage.set(&mut self.state, slot, f64::from_bits(UNSET));
        Ok(slot)
    }

    /// The variables that have values, oldest first.
    pub fn variables(&self) -> impl Iterator<Item = (&str, f64)> {
        let all = self.state.names.iter().zip(0..).map(|(name, slot)| (name, self.get(slot)));
        all.filter(|(_, value)| value.to_bits() != UNSET)
    }

    /// The names of the variables that have values.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.variables().map(|(name, _)| name)
    }

    /// Sets a variable, creating it if it is new, and gives its slot.
    #[inline]
    pub fn set_var(&mut self, name: &str, value: f64) -> Result<u32> {
        let slot = match self.state.recent.name(name) {
            Some(slot) => slot,
            None => self.slot_to_set(name)?,
        };
        self.set(slot, value);
        Ok(slot)
    }

    #[inline(never)]
    fn slot_to_set(&mut self, name: &str) -> Result<u32> {
        let slot = match self.state.names.find(name) {
            Some(slot) => slot,
            None => self.checked_slot(name)?,
        };
        self.state.recent.remember_name(name, slot);
        Ok(slot)
    }

    /// The slot of a name as a caller spelled it.
    #[cold]
    fn checked_slot(&mut self, name: &str) -> Result<u32> {
        let name = characters::normalize(name);
        if !syntax::is_name(&name) {
            return Err(Error::argument(format!("{} cannot be the name of a variable", quoted(&name)))
                .with_help("a name is letters, digits and `_`, starts with no digit, and is no reserved word"));
        }
        self.slot(&name)
    }

    /// The value of a normalized name.
    #[inline]
    pub fn value(&mut self, name: &str) -> Option<f64> {
        if let Some(slot) = self.state.recent.name(name) {
            return Some(self.get(slot));
        }
        let slot = self.find_set(name)?;
        self.state.recent.remember_name(name, slot);
        Some(self.get(slot))
    }

    /// The slot of a name as a caller spelled it. Fails if the variable has no value.
    pub fn slot_with_value(&self, name: &str) -> Result<u32> {
        let missing = || unknown::variable(name, Span::new(0, name.len()), name, self.names()).within(name);
        self.find_set(&characters::normalize(name)).ok_or_else(missing)
    }

    /// The slot of each of the program's variables. Fails if one that needs a value has none.
    pub fn bind(&mut self, program: &Program) -> Result<Slots> {
        if let Some(slots) = self.state.bindings.get(program) {
            return Ok(slots.clone());
        }
        let mut needed = program.variables.iter().filter(|variable| variable.needed_at.is_some());
        if let Some(missing) = needed.find(|variable| self.find_set(&variable.name).is_none()) {
            return Err(program.unknown(missing, self.names()));
        }
        let slots: Slots = program.variables.iter().map(|variable| self.slot(&variable.name)).collect::<Result<_>>()?;
        self.state.bindings.insert(program, slots.clone());
        Ok(slots)
    }

    /// Empties every cache of slots, the host's too. They assume that a variable that holds a number goes on doing so.
    #[cfg_attr(not(feature = "jvm"), expect(dead_code, reason = "only Java closes a VM"))]
    pub fn forget_bindings(&mut self) -> Result<()> {
        self.state.bindings = Bindings::default();
        self.state.recent = Default::default();
        self.storage.forget_bindings()
    }

    /// Frees all but the state itself, which a racing thread may still reach.
    #[cfg(feature = "jvm")]
    pub fn close(&mut self) -> Result<()> {
        self.state.names = Default::default();
        self.forget_bindings()
    }
}
