//! A VM's variables while it is locked: reading and setting them.

use std::sync::Arc;

use try_lock::Locked;

use super::binding::Bindings;
use super::names::{CONSTANT_PRESETS, PRESETS};
use super::others::{Exact, Note};
use super::state::State;
use super::storage::{Storage, storable};
use crate::compile::choice::Held;
use crate::engine::UNSET;
use crate::engine::dollars::Dollars;
use crate::error::suggest::MOST_CANDIDATES;
use crate::error::{Error, Result, Span, quoted};
use crate::limits;
use crate::syntax::{self, characters, unknown};
use crate::value::Value;

/// Who gives variables their values.
#[derive(Clone, Copy, PartialEq)]
pub enum Setter {
    Host,
    /// Code whose numbers are doubles.
    Doubles,
    /// Decimal code.
    Decimals,
}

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

    /// The number in a slot, which is [`UNSET`] if its variable has no value or one of another kind.
    #[inline]
    pub fn get(&self, slot: u32) -> f64 {
        self.storage.get(&self.state, slot)
    }

    /// Gives a slot a number.
    #[inline]
    pub fn set(&mut self, slot: u32, value: f64) {
        self.storage.set(&mut self.state, slot, storable(value));
    }

    #[inline]
    pub(super) fn note(&self, slot: u32) -> Option<&Note> {
        self.state.others.as_ref()?.note(slot)
    }

    #[inline]
    pub fn held(&self, slot: u32) -> Held {
        if self.get(slot).to_bits() != UNSET {
            return Held::Number;
        }
        if self.state.others.as_ref().is_some_and(|others| others.value(slot).is_some()) {
            Held::Other
        } else {
            Held::Nothing
        }
    }

    /// The value in a slot, of any kind.
    #[inline]
    pub fn value_at(&self, slot: u32) -> Option<Value> {
        match self.get(slot) {
            number if number.to_bits() != UNSET => Some(number.into()),
            _ => self.state.others.as_ref()?.value(slot).cloned(),
        }
    }

    /// The value in a slot as decimal code reads it, or else as other code does.
    #[inline]
    pub fn value_for(&self, is_decimal: bool, slot: u32) -> Option<Value> {
        let exact = if is_decimal { self.exact(slot) } else { None };
        exact.map(|exact| exact.value.clone()).or_else(|| self.value_at(slot))
    }

    #[inline]
    pub fn exact(&self, slot: u32) -> Option<&Exact> {
        self.state.others.as_ref()?.exact(slot).filter(|exact| exact.slot_bits == self.get(slot).to_bits())
    }

    /// Whether decimal code gave a slot its value.
    pub fn is_decimal(&self, slot: u32) -> bool {
        self.exact(slot).is_some_and(|exact| exact.is_decimal)
    }

    /// Whether a slot has ever held anything but a plain double.
    pub fn is_mixed(&self, slot: u32) -> bool {
        self.note(slot).is_some_and(|note| note.is_mixed)
    }

    /// Whether a host may remember that a slot holds a number, and read and write it there without the VM's knowing.
    pub fn may_cache(&self, slot: u32) -> bool {
        !self.note(slot).is_some_and(|note| note.is_mixed || note.is_from_full_runs)
    }

    /// The slot of a normalized name, made without a value if it is new.
    pub(super) fn slot(&mut self, name: &str) -> Result<u32> {
        if let Some(slot) = self.state.names.find(name) {
            return Ok(slot);
        }
        if self.state.bindings.awaits_names {
            self.forget_bindings()?;
        }
        let slots = self.state.slots() + 1;
        self.storage.reserve(&mut self.state, slots)?;
        let slot = self.state.names.add(name);
        self.storage.set(&mut self.state, slot, f64::from_bits(UNSET));
        Ok(slot)
    }

    /// The variables that have values, oldest first.
    pub fn variables(&self) -> impl Iterator<Item = (&str, Value)> {
        self.state
            .names
            .iter()
            .zip(0..)
            .filter_map(|(name, slot)| Some((name, self.value_for(self.is_decimal(slot), slot)?)))
    }

    /// The names to suggest for a variable that has no value. The presets that nobody has set would only mislead.
    pub fn suggestible_names(&self) -> impl Iterator<Item = &str> {
        let is_untouched = |slot: usize| {
            slot >= CONSTANT_PRESETS && PRESETS.get(slot).is_some_and(|preset| preset.1 == self.get(slot as u32))
        };
        let names = self.state.names.iter().enumerate();
        let useful = names.filter(move |&(slot, _)| self.held(slot as u32) != Held::Nothing && !is_untouched(slot));
        useful.map(|(_, name)| name).take(MOST_CANDIDATES)
    }

    /// Sets a variable to a number, creating it if it is new, and gives its slot.
    #[inline]
    pub fn set_var(&mut self, name: &str, value: f64) -> Result<u32> {
        let slot = match self.state.recent.name(name) {
            Some(slot) => slot,
            None => self.slot_for_number(name)?,
        };
        self.set(slot, value);
        Ok(slot)
    }

    #[inline(never)]
    fn slot_for_number(&mut self, name: &str) -> Result<u32> {
        let slot = self.slot_to_set(name)?;
        self.note_ordinary_setter(slot)?;
        if self.may_cache(slot) {
            self.state.recent.remember_name(name, slot);
        } else {
            self.drop_other(slot);
        }
        Ok(slot)
    }

    /// Sets a variable to a value of any kind, creating it if it is new.
    pub fn set_value(&mut self, name: &str, value: Value) -> Result<()> {
        if let Value::Number(number) = value {
            return self.set_var(name, number).map(drop);
        }
        let slot = self.slot_to_set(name)?;
        self.commit(&mut [(slot, value)], None, Setter::Host)?;
        self.note_ordinary_setter(slot)
    }

    /// As [`Self::set_value`], for a value whose doubles do not follow from what decimal code reads, such as a `float`.
    #[cfg(feature = "jvm")]
    pub fn set_both_forms(&mut self, name: &str, in_doubles: Value, exact: Value) -> Result<()> {
        if in_doubles == exact {
            return self.set_value(name, in_doubles);
        }
        let slot = self.slot_to_set(name)?;
        self.check_room(&[(slot, exact.clone())], None)?;
        if !self.is_mixed(slot) {
            self.forget_bindings()?;
        }
        self.put(slot, in_doubles, Some(exact), Setter::Host);
        self.state.others.get_or_insert_default().count();
        self.note_ordinary_setter(slot)
    }

    /// The slot of a name as a caller spelled it.
    fn slot_to_set(&mut self, name: &str) -> Result<u32> {
        if let Some(slot) = self.state.names.find(name) {
            return Ok(slot);
        }
        let name = characters::normalize(name);
        if !syntax::is_quotable(&name) {
            return Err(Error::argument(format!("{} cannot be the name of a variable", quoted(&name)))
                .with_help("a name is not empty, and has no back quote and no line end"));
        }
        self.slot(&name)
    }

    /// The host or a plain run sets a slot, so that its variable hides the function of its name from now on.
    pub(super) fn note_ordinary_setter(&mut self, slot: u32) -> Result<()> {
        if self.note(slot).is_some_and(|note| note.is_from_full_runs) {
            self.forget_bindings()?;
            self.state.others.get_or_insert_default().note_mut(slot).is_from_full_runs = false;
        }
        Ok(())
    }

    /// Frees the value of another kind that a slot may hold.
    pub(super) fn drop_other(&mut self, slot: u32) {
        if let Some(others) = self.state.others.as_mut().filter(|others| others.has(slot)) {
            others.replace(slot, None, None);
            others.count();
        }
    }

    /// Writes all of `changes` and `dollars`, or nothing if they would take the VM past its memory limit.
    pub(super) fn commit(
        &mut self,
        changes: &mut [(u32, Value)],
        dollars: Option<Dollars>,
        setter: Setter,
    ) -> Result<()> {
        self.check_room(changes, dollars.as_ref())?;
        let turns_mixed = |(slot, value): &(u32, Value)| {
            (setter == Setter::Decimals || !matches!(value, Value::Number(_))) && !self.is_mixed(*slot)
        };
        if changes.iter().any(turns_mixed) {
            self.forget_bindings()?;
        }
        for (slot, value) in changes {
            let value = std::mem::take(value);
            let in_doubles = if setter == Setter::Doubles { None } else { value.in_doubles() };
            let exact = (setter == Setter::Decimals || in_doubles.is_some()).then(|| value.clone());
            self.put(*slot, in_doubles.unwrap_or(value), exact, setter);
        }
        if let Some(changes) = dollars {
            Arc::make_mut(self.state.others.get_or_insert_default().dollars.get_or_insert_default()).take_in(changes);
        }
        if let Some(others) = &mut self.state.others {
            others.count();
        }
        Ok(())
    }

    #[inline]
    fn check_room(&mut self, changes: &[(u32, Value)], dollars: Option<&Dollars>) -> Result<()> {
        let limit = self.state.settings.memory_limit;
        let size = self.size_after(changes, dollars);
        // A VM that is over a lowered limit may still shrink.
        if size > limit && size > self.size_after(&[], None) {
            self.drop_hidden_others();
            if self.size_after(changes, dollars) > limit {
                return Err(limits::too_much_memory(limit));
            }
        }
        Ok(())
    }

    fn put(&mut self, slot: u32, in_doubles: Value, exact: Option<Value>, setter: Setter) {
        let (slot_bits, other) = match in_doubles {
            Value::Number(number) => {
                self.set(slot, number);
                (number.to_bits(), None)
            }
            other => {
                self.storage.set(&mut self.state, slot, f64::from_bits(UNSET));
                (UNSET, Some(other))
            }
        };
        if other.is_none() && exact.is_none() {
            return self.drop_other(slot);
        }
        let exact = exact.map(|value| Exact { value, is_decimal: setter == Setter::Decimals, slot_bits });
        let others = self.state.others.get_or_insert_default();
        others.note_mut(slot).is_mixed = true;
        others.replace(slot, other, exact);
    }

    fn size_after(&self, changes: &[(u32, Value)], dollars: Option<&Dollars>) -> usize {
        let others = self.state.others.as_deref();
        let dollars = match (others.and_then(|others| others.dollars.as_deref()), dollars) {
            (Some(old), Some(new)) => old.size_with(new),
            (old, new) => old.or(new).map_or(0, Dollars::size),
        };
        let replaced: usize = changes.iter().filter_map(|&(slot, _)| Some(others?.size_of(slot))).sum();
        let kept = others.map_or(0, |others| others.size()) - replaced;
        changes.iter().map(|(_, value)| value.size()).fold(kept + dollars, usize::saturating_add)
    }

    fn drop_hidden_others(&mut self) {
        for slot in self.state.others.as_ref().map_or(0..0, |others| others.slots()) {
            let has_other = self.state.others.as_ref().is_some_and(|others| others.value(slot).is_some());
            if has_other && self.held(slot) == Held::Number {
                self.drop_other(slot);
            }
        }
    }

    /// The number that a normalized name holds.
    #[inline]
    pub fn number(&mut self, name: &str) -> Option<f64> {
        if let Some(slot) = self.state.recent.name(name) {
            return Some(self.get(slot));
        }
        let slot = self.state.names.find(name).filter(|&slot| self.held(slot) == Held::Number)?;
        if self.may_cache(slot) {
            self.state.recent.remember_name(name, slot);
        }
        Some(self.get(slot))
    }

    /// The slot of a name as a caller spelled it. Fails if the variable has no value.
    pub fn slot_with_value(&self, name: &str) -> Result<u32> {
        let missing = || unknown::variable(name, Span::new(0, name.len()), name, self.suggestible_names()).within(name);
        let slot = self.state.names.find(&characters::normalize(name));
        slot.filter(|&slot| self.held(slot) != Held::Nothing).ok_or_else(missing)
    }

    /// Takes the value of every variable, and restores `pi` and `e`. Names keep their slots, which a run may still hold.
    pub fn clear(&mut self) -> Result<()> {
        self.forget_bindings()?;
        self.state.others = None;
        for slot in 0..self.state.slots() {
            let value = PRESETS[..CONSTANT_PRESETS].get(slot).map_or(f64::from_bits(UNSET), |preset| preset.1);
            self.storage.set(&mut self.state, slot as u32, value);
        }
        Ok(())
    }

    /// Empties every cache of slots, the host's too. They assume that a variable that holds a number goes on doing so.
    pub fn forget_bindings(&mut self) -> Result<()> {
        self.state.bindings = Bindings::default();
        self.state.recent = Default::default();
        self.storage.forget_bindings()
    }

    /// Frees all but the state itself, which a racing thread may still reach.
    #[cfg(feature = "jvm")]
    pub fn close(&mut self) -> Result<()> {
        self.state.names = Default::default();
        self.state.others = None;
        self.forget_bindings()
    }
}
